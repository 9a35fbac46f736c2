"""The commands that need no window. Each returns its exit status."""

import json
import sys
from argparse import Namespace
from contextlib import closing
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
from workbench.records.folders import Place, default_lab, is_url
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


def _letterhead(place: Place | None) -> Letterhead:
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

    draft = Certificate(*_evaluated(options.job), _letterhead(options.lab))
    wanted = {render_pdf: options.pdf or (not options.dcc and options.job.with_suffix(".pdf")), render_dcc: options.dcc}
    for target, content in [(target, render(draft)) for render, target in wanted.items() if target]:
        if target.resolve() == options.job.resolve():
            raise FileError(target, "is the job's own file; name another one")
        write_whole(target, content)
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
