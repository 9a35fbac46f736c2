"""Job files (TOML). The lab's database stores the same document as JSON."""

import io
import logging
import math
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from workbench.exchange.files import FileError, read_bytes, unicode_text, write_whole
from workbench.exchange.links import link_document, link_from
from workbench.procedures.fields import Field, Number, nearest
from workbench.procedures.job import Cell, Entry, InputError, Job, Problem
from workbench.procedures.reading import shape_problems
from workbench.procedures.registry import REGISTRY, find_procedure
from workbench.shipped import RESOURCES

FORMAT = 1
MOST_MIB = 64
ATTACHED_AS = "job.toml"
_KEYS = ("format", "procedure", "inputs", "readings", "links")


def _cell(value: object, name: str, row: int | None = None) -> Cell:
    if isinstance(value, list | dict):
        raise InputError(Problem(name, "must be a number or a text, not a list or a table", row=row))
    if type(value) in (str, int) or (isinstance(value, float) and math.isfinite(value)):
        return value  # type: ignore[return-value]
    return str(value).lower()  # dates and times, and true, inf and nan: the field accepts or refuses them


def job_from_document(document: Mapping[str, Any]) -> Job:
    """Raises InputError for anything that the window could not show. Wrong values are kept."""
    version = document.get("format", FORMAT)
    if version != FORMAT:
        raise InputError(Problem("format", f"is {version!r}, and this release reads {FORMAT}; use a newer one"))
    for key in document:
        if key not in _KEYS:
            raise InputError(Problem(key, f"unknown key{nearest(key, _KEYS)}"))
    if not isinstance(document.get("procedure"), str):
        raise InputError(Problem("procedure", f"must name one of {', '.join(REGISTRY)}"))
    for key in ("inputs", "readings", "links"):
        if not isinstance(document.get(key, {}), dict):
            raise InputError(Problem(key, f"must be a table, headed [{key}]"))
    inputs: dict[str, Entry] = {
        name: {k: _cell(v, name) for k, v in entry.items()} if isinstance(entry, dict) else _cell(entry, name)
        for name, entry in document.get("inputs", {}).items()
    }
    readings = {}
    for name, cells in document.get("readings", {}).items():
        if not isinstance(cells, list):
            raise InputError(Problem(name, "must be a list in square brackets, one entry a row"))
        readings[name] = tuple(_cell(cell, name, row) for row, cell in enumerate(cells, 1))
    links = {role: link_from(role, link) for role, link in document.get("links", {}).items()}
    job = Job(document["procedure"], inputs, readings, links)
    if problems := shape_problems(find_procedure(job.procedure), job):
        raise InputError(*problems)
    return job


def job_document(job: Job) -> dict[str, Any]:
    links = {"links": {role: link_document(link) for role, link in job.links.items()}} if job.links else {}
    return {"format": FORMAT, "procedure": job.procedure, "inputs": job.inputs, "readings": job.readings} | links


def _unquoted(entry: Entry, field: Field | None) -> Entry:
    """A typed number is written as a number, where that keeps every digit."""
    if isinstance(entry, Mapping):
        return {key: _unquoted(cell, field) for key, cell in entry.items()}  # type: ignore[misc]
    if isinstance(entry, str) and isinstance(field, Number):
        for kind in (int, float):
            try:
                if repr(number := kind(entry)) == entry and abs(number) < 1e15:
                    return number
            except ValueError:
                continue
    return entry


def job_text(job: Job) -> str:
    procedure = find_procedure(job.procedure)
    columns = {field.name: field for field in procedure.columns}
    inputs = {name: _unquoted(entry, procedure.fields.get(name)) for name, entry in job.inputs.items()}
    readings = {name: [_unquoted(c, columns.get(name)) for c in cells] for name, cells in job.readings.items()}
    return tomli_w.dumps(job_document(job) | {"inputs": inputs, "readings": readings})


def parse_job(content: bytes, origin: Path | str) -> Job:
    try:
        return job_from_document(tomllib.loads(unicode_text(content)))
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise FileError(origin, f"line {line} is not UTF-8 or UTF-16 text; save the file as UTF-8") from error
    except InputError as error:
        raise FileError(origin, error) from error
    except (ValueError, RecursionError) as error:
        raise FileError(origin, f"is not a job file in TOML: {error}") from error


def _attached_job(pdf: bytes, path: Path) -> bytes:
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.ERROR)
    try:
        return pypdf.PdfReader(io.BytesIO(pdf)).attachments[ATTACHED_AS][0]
    except Exception as error:  # a damaged PDF makes pypdf raise errors of any kind
        raise FileError(path, "is damaged, or is not a PDF of this program: it has no job attached") from error


def load_job(path: Path) -> Job:
    """From a job file, or from a certificate, which carries its own."""
    content = read_bytes(path, MOST_MIB)
    return parse_job(_attached_job(content, path) if content.startswith(b"%PDF") else content, path)


def save_job(job: Job, path: Path) -> None:
    write_whole(path, job_text(job).encode())


def examples(procedure: str) -> list[Job]:
    """The shipped examples: NAME.toml, then any NAME.*.toml."""
    folder = RESOURCES / "examples"
    return [load_job(path) for path in (folder / f"{procedure}.toml", *sorted(folder.glob(f"{procedure}.*.toml")))]
