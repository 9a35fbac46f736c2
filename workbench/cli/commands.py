"""The commands that need no window. Each returns its exit status."""

import json
import sys
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from workbench.certificates.certificate import Certificate, Letterhead
from workbench.exchange.export import all_tables, write_tables
from workbench.exchange.files import FileError, write_whole
from workbench.exchange.job_file import load_job
from workbench.exchange.report import report_json, report_text
from workbench.metrology.monte_carlo import simulate
from workbench.metrology.notation import parse_quantity
from workbench.metrology.rounding import plain, significant
from workbench.physics.engler import CONVERSIONS, caution
from workbench.physics.scales import SCALES, Scales
from workbench.procedures import registry
from workbench.procedures.evaluation import Evaluation
from workbench.procedures.fields import Choice
from workbench.procedures.job import InputError, Job
from workbench.records.folders import default_lab
from workbench.refusal import Refusal


def _evaluated(path: Path) -> tuple[Job, Evaluation]:
    job = load_job(path)
    try:
        return job, registry.evaluate(job)
    except InputError as error:
        raise FileError(path, error) from error


def evaluate(options: Namespace) -> int:
    _, evaluation = _evaluated(options.job)
    if options.export:
        write_tables(all_tables(evaluation), options.export)
    checked = {r: simulate(r) for r in evaluation.results if r.u and options.monte_carlo}
    if options.json:
        report = report_json(evaluation)
        for result, simulation in checked.items():
            report["results"][result.name]["monte_carlo"] = asdict(simulation)
        print(json.dumps(report, indent=2, allow_nan=False))
    else:
        print(report_text(evaluation))
        for result, simulation in checked.items():
            print(f"\n{result.label}. {simulation.message}")
    return 0


def _letterhead(path: Path | None) -> Letterhead:
    """A draft needs no lab, and makes none."""
    if path and not path.is_file():
        raise FileError(path, "there is no such lab database")
    if not path and not default_lab().exists():
        return Letterhead()
    from workbench.records.lab import Lab
    from workbench.records.settings import load_letterhead

    lab = Lab(path or default_lab())
    try:
        return load_letterhead(lab)
    finally:
        lab.close()


def certificate(options: Namespace) -> int:
    from workbench.certificates.pdf import render_pdf

    job, evaluation = _evaluated(options.job)
    target = options.pdf or options.job.with_suffix(".pdf")
    if target.resolve() == options.job.resolve():
        raise FileError(target, "is the job file itself; name another file with --pdf")
    write_whole(target, render_pdf(Certificate(job, evaluation, _letterhead(options.lab))))
    print(target)
    return 0


def convert(options: Namespace) -> int:
    scale = Choice("scale", "Scale", options={name: name for name in SCALES})
    method = Choice("method", "Method", options={name: name for name in CONVERSIONS})
    argument = "FROM"
    try:
        source = scale.read(options.source)
        argument = "TO"
        target = scale.read(options.target)
        argument = "--method"
        conversion = CONVERSIONS[method.read(options.method)]
        argument = "--saybolt-temperature"
        scales = Scales(conversion, parse_quantity(options.saybolt_temperature, "°F"))
        argument = "VALUE"
        value = parse_quantity(options.value, SCALES[source][1])
        converted = float(scales.reading(scales.viscosity(value, source), target))
    except ValueError as error:
        raise Refusal(f"{argument}: {error}") from error
    notes = [f"Saybolt Universal at {plain(scales.fahrenheit)} °F"] * ("sus" in (source, target))
    if "engler" in (source, target):
        notes.append(f"method {conversion.name}")
        if doubt := caution(conversion, value if source == "engler" else converted):
            print(f"workbench: {doubt}", file=sys.stderr)
    print(significant(converted, 6), target, *([f"({'; '.join(notes)})"] if notes else []))
    return 0
