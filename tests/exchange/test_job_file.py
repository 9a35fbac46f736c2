import pytest
from support import water_job

from workbench.exchange.files import FileError
from workbench.exchange.job_file import job_text, load_job, parse_job, save_job

HEAD = 'procedure = "engler-water-number"\n'


def test_what_was_typed_is_saved_as_typed(tmp_path):
    job = water_job(["51.20", "0:51.3", "oops", ""], title='Проба "7"\\', serial="007")
    save_job(job, tmp_path / "job.toml")
    assert load_job(tmp_path / "job.toml") == job


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_saved_by_notepad_open(encoding):
    job = water_job(title="Öl")
    assert parse_job(job_text(job).replace("\n", "\r\n").encode(encoding), "job.toml") == job


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "procedure: must name one of"),
        ('procedure = "engler-water"', "nearest known one is “engler-water-number”"),
        (HEAD + "[input]", "nearest known one is “inputs”"),
        (HEAD + "format = 99", "use a newer one"),
        (HEAD + "[inputs]\ntemperature = 20,5", "line 3"),
        (HEAD + "[inputs]\ntemperature = { valeu = 20 }", "nearest known one is “value”"),
        (HEAD + "[readings]\ntime = 51", "time: must be a list"),
        (HEAD + "[readings]\ntime = [[51]]", "time, row 1"),
        (HEAD + '[readings]\ntime = [51, 52]\nseries = ["A"]', "series: has 1 rows"),
    ],
)
def test_refusal_names_the_file_and_the_place(text, words):
    with pytest.raises(FileError) as caught:
        parse_job(text.encode(), "job.toml")
    assert str(caught.value).startswith("job.toml: ")
    assert words in str(caught.value)
