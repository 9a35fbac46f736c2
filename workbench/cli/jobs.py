"""`workbench evaluate` and `certificate`, for one job or many. Each returns its exit status."""

import json
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from workbench.certificates.certificate import Certificate, CertificateError, Letterhead
from workbench.cli.main import failure
from workbench.exchange.export import all_tables, write_tables
from workbench.exchange.files import FileError, read_bytes, write_whole
from workbench.exchange.importing.choices import QUESTIONS, Choices, Question
from workbench.exchange.importing.readings import Imported, by_lines, import_readings
from workbench.exchange.importing.sheets import MOST_MIB, sheets_in
from workbench.exchange.job_file import load_job
from workbench.exchange.report import report_json, report_text
from workbench.metrology.monte_carlo import simulate
from workbench.procedures import registry
from workbench.procedures.evaluation import Evaluation
from workbench.procedures.job import InputError, Job
from workbench.records.folders import Place, default_lab, is_url
from workbench.refusal import Refusal

_ANSWERED_BY = {"map": "--map COLUMN=HEADING", "sheet": "--sheet NAME"}
_ANSWERED_BY |= {topic: f"--{topic} {' or '.join(options)}" for topic, (_, options) in QUESTIONS.items()}


def _choices(options: Namespace) -> Choices:
    columns, units = {}, {}
    for pair in options.map:
        if not (parts := re.fullmatch(r"(\w+)(?:\[(.+?)\])?=(.*)", pair)):
            raise Refusal(f"--map {pair}: write it as time=Dauer, time=3 or time[min]=3")
        columns[parts[1]], units[parts[1]] = parts[3], parts[2] or ""
    answers = {topic: getattr(options, topic) for topic in (*QUESTIONS, "sheet") if getattr(options, topic)}
    return Choices(columns, units, answers)


def _imported(job: Job, options: Namespace) -> tuple[Job, Imported]:
    content, choices = read_bytes(options.readings, MOST_MIB), _choices(options)
    try:
        filled, imported = import_readings(job, sheets_in(content), choices)
    except Question as question:
        raise FileError(options.readings, f"{question}; say which with {_ANSWERED_BY[question.topic]}") from None
    except Refusal as refusal:
        raise FileError(options.readings, refusal) from None
    return filled, imported


def _evaluated(path: Path, options: Namespace) -> tuple[Job, Evaluation]:
    own = load_job(path)
    job, imported = _imported(own, options) if options.readings else (own, None)
    try:
        evaluation = registry.evaluate(job)
    except InputError as error:
        if imported and any(problem.row for problem in error.problems):
            raise FileError(options.readings, by_lines(error, imported)) from error
        raise FileError(path, error) from error
    replaced = ["Its readings stand in place of the job's own."] * bool(own.row_count)
    for note in (*imported.notes, *replaced) if imported else ():
        print(f"workbench: {options.readings}: {note}", file=sys.stderr)
    return job, evaluation


def _each(options: Namespace, work: Callable[[Path], None], failed: Callable[[Path, str], None]) -> int:
    if len(options.jobs) == 1:
        work(options.jobs[0])
        return 0
    if options.readings:
        raise Refusal("--readings goes with one job only")
    statuses = []
    for number, path in enumerate(options.jobs, 1):
        print(f"[{number}/{len(options.jobs)}] {path}", file=sys.stderr, flush=True)
        try:
            work(path)
        except BrokenPipeError:
            raise
        except Exception as error:
            status, message = failure(error)
            statuses.append(status)
            failed(path, message)
    print(f"{len(options.jobs) - len(statuses)} of {len(options.jobs)} jobs done", file=sys.stderr)
    return max(statuses, default=0)


class _Outputs:
    """With several jobs, or a folder that exists, each file is named after its job."""

    def __init__(self, options: Namespace) -> None:
        self._several = len(options.jobs) > 1
        self._taken = {path.resolve() for path in (*options.jobs, *filter(None, [options.readings]))}

    def path(self, job: Path, named: Path | None, ending: str) -> Path:
        if named and (self._several or named.is_dir()):
            if named.suffix.lower() in (".pdf", ".xml", ".csv", ".xlsx") or named.is_file():
                raise FileError(named, "must be a folder when there are several jobs")
            named.mkdir(parents=True, exist_ok=True)
            named = named / (job.stem + ending)
        target = named or job.with_suffix(ending)
        if target.resolve() in self._taken:
            raise FileError(target, "is an input or another job's output; name another place")
        self._taken.add(target.resolve())
        return target


def evaluate(options: Namespace) -> int:
    reports: list[dict[str, Any]] = []
    outputs, several = _Outputs(options), len(options.jobs) > 1

    def work(path: Path) -> None:
        _, evaluation = _evaluated(path, options)
        if options.export:
            write_tables(all_tables(evaluation), outputs.path(path, options.export, ".xlsx"))
        checked = {result: simulate(result) for result in evaluation.results if result.u and options.monte_carlo}
        if options.json:
            reports.append(({"job": str(path)} if several else {}) | report_json(evaluation))
            for result, simulation in checked.items():
                reports[-1]["results"][result.name]["monte_carlo"] = asdict(simulation)
        else:
            simulations = (f"\n{result.label}. {simulation.message}" for result, simulation in checked.items())
            print(*[f"\n== {path}"] * several, report_text(evaluation), *simulations, sep="\n")

    status = _each(options, work, lambda path, message: reports.append({"job": str(path), "error": message}))
    if options.json:
        print(json.dumps(reports if several else reports[0], indent=2, allow_nan=False))
    return status


def letterhead_of(place: Place | None) -> Letterhead:
    """A draft needs no lab, and makes none."""
    if not place and not is_url(default_lab()) and not Path(default_lab()).exists():
        return Letterhead()
    from workbench.records.lab import Lab
    from workbench.records.settings import load_letterhead

    with closing(Lab(place or default_lab(), create=False)) as lab:
        return load_letterhead(lab)


def certificate(options: Namespace) -> int:
    from workbench.certificates.dcc import render_dcc
    from workbench.certificates.pdf import render_pdf

    letterhead, outputs = letterhead_of(options.lab), _Outputs(options)
    wanted = [(render_pdf, options.pdf, ".pdf")] * bool(options.pdf or not options.dcc)
    wanted += [(render_dcc, options.dcc, ".xml")] * bool(options.dcc)

    def work(path: Path) -> None:
        draft = Certificate(*_evaluated(path, options), letterhead)
        try:
            made = [(outputs.path(path, named, ending), render(draft)) for render, named, ending in wanted]
        except CertificateError as error:
            raise FileError(path, error) from error
        for target, content in made:
            write_whole(target, content)
            print(target)

    return _each(options, work, lambda *_: None)
