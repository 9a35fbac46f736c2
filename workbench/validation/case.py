"""One check value, or one table of them, and how the product fares against it."""

import csv
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from workbench.physics import Real
from workbench.procedures.evaluation import Evaluation
from workbench.procedures.job import Cell, Entry, Job
from workbench.procedures.registry import evaluate
from workbench.shipped import RESOURCES, published_table

CALCULATED = "Calculated apart from this program"


@dataclass(frozen=True)
class Outcome:
    """Of a table, the row that is farthest off."""

    count: int
    expected: float
    obtained: float
    holds: bool
    error: str = ""  # why nothing was obtained


@dataclass(frozen=True)
class Case:
    subject: str
    source: str  # a publication, or CALCULATED
    expected: Real
    tolerance: float
    obtain: Callable[[], Real]
    _: KW_ONLY
    percent: bool = False  # the tolerance is relative
    procedure: str = ""  # the one that `obtain` runs from end to end

    @property
    def published(self) -> bool:
        return not self.source.startswith(CALCULATED)

    @property
    def first_expected(self) -> float:
        return float(np.ravel(self.expected)[0])

    def run(self) -> Outcome:
        expected, obtained = (np.ravel(np.asarray(values, float)) for values in (self.expected, self.obtain()))
        if expected.shape != obtained.shape:
            raise ValueError(f"{len(obtained)} values for {len(expected)} expected")
        off = np.nan_to_num(abs(obtained - expected), nan=np.inf) / (abs(expected) / 100 if self.percent else 1)
        worst = int(off.argmax())
        holds = bool(off[worst] <= self.tolerance * (1 + 1e-9))
        return Outcome(len(expected), float(expected[worst]), float(obtained[worst]), holds)


def evaluated(procedure: str, readings: Mapping[str, Sequence[Cell]] | None = None, /, **inputs: Entry) -> Evaluation:
    return evaluate(Job(procedure, inputs, {name: tuple(cells) for name, cells in (readings or {}).items()}))


def job_case(
    subject: str,
    source: str,
    expected: Mapping[str, float],
    tolerance: float,
    procedure: str,
    readings: Mapping[str, Sequence[Cell]] | None = None,
    /,
    **inputs: Entry,
) -> Case:
    """A whole job. `expected` names results, or their budget lines as "result/source"."""

    def obtain() -> list[float]:
        evaluation = evaluated(procedure, readings, **inputs)
        values = {result.name: result.value for result in evaluation.results}
        values |= {f"{r.name}/{line.source}": line.contribution for r in evaluation.results for line in r.budget}
        return [values[name] for name in expected]

    return Case(subject, source, list(expected.values()), tolerance, obtain, procedure=procedure)


def columns(table: str) -> list[Real]:
    return [np.array(values) for values in published_table(table).values()]


def rows_of(table: str, gas: str) -> Real:
    """The numeric columns of one gas's rows; an empty cell is NaN."""
    with (RESOURCES / "tables" / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return np.array(
            [[float(cell or "nan") for cell in cells] for name, *cells in csv.reader(file) if name == gas]
        ).T
