"""From a job as typed to a Sheet, or to the list of everything that is wrong with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.metrology.budget import Source
from workbench.metrology.rounding import plain
from workbench.metrology.units import with_unit
from workbench.procedures.evaluation import Check
from workbench.procedures.fields import UNCERTAINTY_KEYS, Choice, Field, Quantity, Spread, Text, applies, nearest
from workbench.procedures.job import EXCLUDED, Cell, Entry, InputError, Job, Problem, is_blank
from workbench.procedures.procedure import Procedure
from workbench.procedures.sheet import Sheet, Value

_PARTS = ("value", *UNCERTAINTY_KEYS, "k", "dof")


def shape_problems(procedure: Procedure, job: Job) -> list[Problem]:
    """What the form and the grid have no place for. A job with any of these is not opened."""
    problems = []
    for name, entry in job.inputs.items():
        if name not in procedure.fields:
            problems.append(Problem(name, f"unknown input{nearest(name, procedure.fields)}"))
        elif isinstance(entry, Mapping):
            if not isinstance(procedure.fields[name], Quantity):
                problems.append(Problem(name, "takes a single value, without uncertainty"))
            problems += [
                Problem(name, f"unknown key “{key}”{nearest(key, _PARTS)}") for key in entry if key not in _PARTS
            ]
    columns = [*(field.name for field in procedure.columns), EXCLUDED]
    for name, cells in job.readings.items():
        if name not in columns:
            problems.append(Problem(name, f"unknown column{nearest(name, columns)}"))
        elif len(cells) != job.row_count:
            problems.append(Problem(name, f"has {len(cells)} rows, but another column has {job.row_count}"))
    for role, link in job.links.items():
        if role.partition(":")[0] not in procedure.roles or not link.fills.keys() <= procedure.fields.keys():
            problems.append(Problem(f"links.{role}", "has no place in this procedure"))
    return problems


class _Unreadable(str):
    """The reason why a cell has no value."""


class _Cells(dict[Cell, Value]):
    """Each distinct entry of a column is parsed once, so that an edit to a long log stays quick."""

    def __init__(self, field: Field) -> None:
        self.field = field

    def __missing__(self, cell: Cell) -> Value:
        if len(self) > 500_000:
            self.clear()
        value: Value
        try:
            value = None if is_blank(cell) else self.field.read(cell)
        except ValueError as error:
            value = _Unreadable(error)
        self[cell] = value
        return value


_cells_of = lru_cache(None)(_Cells)


@lru_cache(32)
def _read_column(field: Field, typed: tuple[Cell, ...]) -> tuple[tuple[Value, ...], set[type]]:
    values = tuple(map(_cells_of(field).__getitem__, typed))
    return values, set(map(type, values))


def _column(field: Field, job: Job, reasons: Mapping[int, str], problems: list[Problem]) -> tuple[Value, ...]:
    typed = job.readings.get(field.name) or ("",) * job.row_count
    if isinstance(field, Text):
        typed = tuple(map(str, typed))  # 1 and 1.0 are one key of the cache, but two names
    values, kinds = _read_column(field, typed)
    if _Unreadable not in kinds and not (field.required and type(None) in kinds):
        return values
    kept = list(values)
    for row, value in enumerate(values, 1):
        if row in reasons:
            kept[row - 1] = str(typed[row - 1]) if isinstance(value, _Unreadable) else value
        elif isinstance(value, _Unreadable):
            problems.append(Problem(field.name, str(value), field.label, row))
        elif value is None and field.required:
            problems.append(Problem(field.name, "is empty", field.label, row, missing=True))
    return tuple(kept)


def _stated(field: Field, value: float | str, source: Source | None) -> str:
    if isinstance(field, Choice):
        return field.options[str(value)]
    if isinstance(value, str):
        bare = isinstance(field, Spread) and value[-1].isdigit()
        return with_unit(value, field.unit) if bare else value
    text = with_unit(plain(value), field.unit)
    if source and source.u and not source.default:
        text += f" (u = {with_unit(f'{source.u:.3g}', 'K' if field.unit == '°C' else field.unit)})"
    return text


@dataclass
class Inputs:
    values: dict[str, float | str]
    sources: dict[str, Source]
    stated: dict[str, str]
    given: set[str]
    bare: list[str]  # the labels of main inputs without uncertainty
    unused: list[str]
    problems: list[Problem]


def read_inputs(fields: Mapping[str, Field], entries: Mapping[str, Entry]) -> Inputs:
    read = Inputs({}, {}, {}, set(), [], [], [])
    for name, field in fields.items():
        entry = entries.get(name)
        cell = entry.get("value") if isinstance(entry, Mapping) else entry
        if not applies(field, fields, entries):
            read.unused += [field.label] * (not is_blank(entry))
            continue
        if cell is None or is_blank(cell):
            cell = field.default
        else:
            read.given.add(name)
        if cell is None:
            if field.required or not is_blank(entry):
                read.problems.append(Problem(name, "needs a value", field.label, missing=True))
            continue
        try:
            read.values[name] = value = field.read(cell)
            if isinstance(field, Quantity):
                read.sources[name] = field.source(float(value), entry)
                read.bare += [field.label] * (field.main and not read.sources[name].u)
            elif isinstance(value, float):
                read.sources[name] = Source(name, field.label, value, field.unit, default=name not in read.given)
            read.stated[name] = _stated(field, value, read.sources.get(name))
        except ValueError as error:
            read.problems.append(Problem(name, str(error), field.label))
    return read


def _follow_links(procedure: Procedure, job: Job, read: Inputs) -> None:
    """Picked values bring their components of uncertainty, and their certificates head the list of standards."""
    standards = []
    for link in job.links.values():
        for name, value in link.fills.items():
            if not link.agrees(name, job.inputs.get(name, "")):
                message = f"is not the value of {link.name}; remove that link, or pick it again"
                read.problems.append(Problem(name, message, procedure.fields[name].label))
            elif name in read.sources and value in link.components:
                read.sources[name] = read.sources[name].made_of(link.components[value])
        if link.calibration and (not link.fills or link.fills.keys() & read.values.keys()):
            standards.append(f"{link.name}, certificate {link.certificate}")
    if standards:
        read.stated["standards"] = "\n".join([*standards, read.stated.get("standards", "")]).strip()


def read_job(procedure: Procedure, job: Job) -> Sheet:
    if problems := shape_problems(procedure, job):
        raise InputError(*problems)
    read = read_inputs(procedure.fields, job.inputs)
    _follow_links(procedure, job, read)
    problems, unused = read.problems, read.unused
    if "adjustment" in read.values and "as_found" not in read.values:
        problems.append(Problem("as_found", "is needed for an adjusted item", "As found", missing=True))

    excluded = enumerate(job.readings.get(EXCLUDED, ()), 1)
    reasons = {row: str(reason).strip() for row, reason in excluded if not is_blank(reason)}
    cells: dict[str, tuple[Value, ...]] = {}
    for field in procedure.columns:
        if procedure.applies(field, job):
            cells[field.name] = _column(field, job, reasons, problems)
        else:
            cells[field.name] = (None,) * job.row_count
            unused += [field.label] * (field.name in job.readings)
    rows = np.delete(np.arange(1, job.row_count + 1), [row - 1 for row in reasons])
    if procedure.needs_readings and not len(rows):
        timed = [field for field in procedure.columns if field.name == procedure.stopwatch]
        first = (timed or [field for field in procedure.columns if field.required or field.usual])[0]
        problems.append(Problem(first.name, "needs at least one reading", first.label, 0, missing=True))
    if problems:
        raise InputError(*problems)

    checks = []
    if read.bare:
        message = f"Given without uncertainty, so the budget leaves out: {', '.join(read.bare)}."
        checks.append(Check("uncertainty", "warning", message))
    if unused:
        checks.append(Check("unused", "warning", f"Not used with the present choices: {', '.join(unused)}."))
    inputs = read.values, frozenset(read.given), read.sources, read.stated
    return Sheet(procedure, *inputs, cells, reasons, rows, tuple(checks), job.links)
