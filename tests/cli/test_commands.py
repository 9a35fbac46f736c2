import json

import pytest
from pytest import approx
from support import example, pdf_text, water_job

from workbench.exchange.job_file import save_job


def test_evaluate_prints_json(run):
    status, output, _ = run("evaluate", example("engler-water-number"), "--json", "--monte-carlo")
    report = json.loads(output)
    result = report["results"]["water_number"]
    assert (status, report["verdict"], result["value"], result["unit"]) == (0, "pass", approx(51.2), "s")
    assert result["U"] == approx(result["k"] * result["u"])
    assert result["monte_carlo"]["mean"] == approx(51.2, abs=1e-3)


def test_failing_verdict_still_exits_0(run, tmp_path):
    save_job(water_job([49.0] * 4), tmp_path / "worn.toml")
    status, output, _ = run("evaluate", tmp_path / "worn.toml")
    assert status == 0
    assert "FAIL" in output and "Uncertainty budget" in output


def test_refused_job_exits_2_with_one_line(run, tmp_path):
    save_job(water_job([51.0, -51.0]), tmp_path / "bad.toml")
    status, output, error = run("evaluate", tmp_path / "bad.toml")
    assert (status, output, error.count("\n")) == (2, "", 1)
    assert "bad.toml: time, row 2" in error


def test_draft_certificate_needs_no_lab(run, tmp_path, data_folder):
    assert run("certificate", example("engler-water-number"), "--pdf", tmp_path / "out.pdf")[0] == 0
    assert "51.20 s" in pdf_text((tmp_path / "out.pdf").read_bytes())
    assert not data_folder.exists()


@pytest.mark.parametrize(
    ("words", "number"), [("5 engler mm2/s --method vogel", 37.39), ("20 cSt sus", 97.82), ("1 St m2/s", 1e-4)]
)
def test_convert_prints_the_number_first(run, words, number):
    assert float(run("convert", *words.split())[1].split()[0]) == approx(number, rel=2e-4)


@pytest.mark.parametrize(("words", "named"), [("0.5 engler cSt", "VALUE"), ("5 engler poise", "TO")])
def test_convert_refuses(run, words, named):
    status, _, error = run("convert", *words.split())
    assert status == 2
    assert named in error


def test_without_a_display_it_points_to_the_command_line(run, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    status, _, error = run()
    assert status == 2
    assert "no display" in error and "workbench evaluate" in error


def test_unexpected_error_is_logged(run, monkeypatch, data_folder):
    monkeypatch.setattr("workbench.procedures.registry.evaluate", lambda job: 1 / 0)
    status, _, error = run("evaluate", example("engler-water-number"))
    assert status == 3
    assert "Traceback" not in error
    assert "Traceback" in (data_folder / "workbench.log").read_text()
