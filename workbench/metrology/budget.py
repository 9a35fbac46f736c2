"""GUM uncertainty budgets (JCGM 100), propagated by GTC."""

import importlib.util
import math
import statistics
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from workbench.metrology.rounding import fixed, result_text, significant
from workbench.metrology.units import with_unit
from workbench.physics import Real

COVERAGE = math.erf(math.sqrt(2))  # 95.45 %, so that k tends to exactly 2


@dataclass(frozen=True)
class Source:
    """An independent input quantity. Sources that name the same `line` share one line of the budget."""

    name: str
    label: str
    value: float
    unit: str = ""
    u: float = 0.0
    dof: float = math.inf
    distribution: Literal["normal", "rectangular"] = "normal"
    default: bool = False  # the uncertainty is the program's typical one, not the lab's
    line: str = ""


class Quantities:
    """What a model computes with: x["timer"] is a float, an uncertain number or an array of draws."""

    def __init__(self, sources: Mapping[str, Source], make: Callable[[Source], Real]) -> None:
        self._sources, self._make = sources, make
        self.made: dict[str, Real] = {}

    def __getitem__(self, name: str) -> Real:
        if name not in self.made:
            source = self._sources[name]
            self.made[name] = self._make(source) if source.u else source.value
        return self.made[name]

    def error(self, name: str) -> Real:
        """The quantity less its estimate: it adds uncertainty to a result and leaves the value alone."""
        return self[name] - self._sources[name].value


Formula = Callable[[Quantities], Real]


@dataclass(frozen=True)
class Model:
    formula: Formula
    sources: Mapping[str, Source]

    def estimate(self) -> Real:
        return self.formula(Quantities(self.sources, lambda source: source.value))


@dataclass(frozen=True)
class BudgetLine:
    """`value`, `u` and `sensitivity` are None where the line sums several sources."""

    source: str
    label: str
    contribution: float
    dof: float = math.inf
    value: float | None = None
    unit: str = ""
    u: float | None = None
    sensitivity: float | None = None
    distribution: str = ""
    default: bool = False


@dataclass(frozen=True)
class Result:
    """A value and its text. One that is only reported, such as a Reynolds number, has no `u`."""

    name: str
    label: str
    value: float
    unit: str
    text: str
    u: float | None = None
    dof: float = math.inf
    k: float = 2.0
    budget: tuple[BudgetLine, ...] = ()
    model: Model | None = field(default=None, compare=False, repr=False)  # for the Monte Carlo check

    @property
    def expanded(self) -> float:
        return self.k * (self.u or 0.0)

    @property
    def coverage_text(self) -> str:
        return f"k = {fixed(self.k, 2)}" if self.u else ""


def reported(name: str, label: str, value: float, unit: str = "", digits: int = 4) -> Result:
    return Result(name, label, float(value), unit, with_unit(significant(value, digits), unit))


def load_engine() -> None:
    """Import GTC; the window calls this from a thread once it is up.

    GTC imports scipy's optimisers, which no budget uses and which take 40 % of the time. They load on first use.
    """
    import scipy

    if "scipy.optimize" not in sys.modules:
        spec = importlib.util.find_spec("scipy.optimize")
        assert spec and spec.loader
        spec.loader = importlib.util.LazyLoader(spec.loader)
        scipy.optimize = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(scipy.optimize)
    import GTC  # noqa: F401


def coverage_factor(dof: float) -> float:
    from scipy.special import stdtrit

    return 2.0 if dof > 1e9 else float(stdtrit(dof, (1 + COVERAGE) / 2))


def through(curve: Callable[[Real], Real], argument: Real, slope: Callable[[float], float]) -> Real:
    """Pass a model's quantity through a table or a library function, which GTC cannot differentiate."""
    if isinstance(argument, np.ndarray | float | int):
        return curve(argument)
    return float(curve(argument.x)) + slope(argument.x) * (argument - argument.x)


def mean_of(name: str, readings: Sequence[float], unit: str, pooled: Source) -> Source:
    """The mean, with its type A uncertainty. One reading has no scatter, and takes the pooled value."""
    count, mean = len(readings), statistics.fmean(readings)
    if count == 1:
        label = "Repeatability (pooled)"
        return Source(name, label, mean, unit, pooled.value, default=pooled.default, line="repeatability")
    deviation = math.sqrt(math.fsum((reading - mean) ** 2 for reading in readings) / (count - 1))
    u = deviation / math.sqrt(count) if max(readings) > min(readings) else 0.0
    return Source(name, "Repeatability", mean, unit, u, count - 1, line="repeatability")


def _line(name: str, parts: list[tuple[Source, float]]) -> BudgetLine:
    """One line from its sources and their signed components of uncertainty."""
    first, component = parts[0]
    contribution = math.hypot(*(part for _, part in parts))
    default = any(source.default for source, _ in parts)
    if len(parts) > 1:
        weight = sum((part / contribution) ** 4 / source.dof for source, part in parts if part)
        return BudgetLine(name, first.label, contribution, 1 / weight if weight else math.inf, default=default)
    shape = "Student" if math.isfinite(first.dof) else first.distribution
    return BudgetLine(
        name,
        first.label,
        contribution,
        first.dof,
        first.value,
        first.unit,
        first.u,
        component / first.u if first.u else None,
        shape,
        default,
    )


def propagate(name: str, label: str, unit: str, model: Model) -> Result:
    """The model's value, with Welch–Satterthwaite degrees of freedom and Student's k for 95.45 %."""
    import GTC

    quantities = Quantities(model.sources, lambda source: GTC.ureal(source.value, source.u, source.dof))
    outcome = model.formula(quantities)
    value, u = float(GTC.value(outcome)), float(GTC.uncertainty(outcome))
    if not math.isfinite(value + u):
        raise ArithmeticError(f"{label} is not finite")
    dof = float(GTC.dof(outcome)) if u else math.inf
    lines: dict[str, list[tuple[Source, float]]] = {}
    for used, quantity in quantities.made.items():
        source = model.sources[used]
        component = float(GTC.reporting.u_component(outcome, quantity)) if source.u and u else 0.0
        if component or source.line == "repeatability":
            lines.setdefault(source.line or source.name, []).append((source, component))
    budget = sorted((_line(*line) for line in lines.items()), key=lambda line: -line.contribution)
    k = coverage_factor(dof)
    return Result(name, label, value, unit, result_text(value, k * u, unit), u, dof, k, tuple(budget), model)


def at_least(result: Result, capability: float) -> Result:
    """The result with U no lower than the lab's capability. A budget line carries the difference."""
    if result.u is None:
        return result
    u = capability / result.k
    if u > result.u:
        added = BudgetLine("cmc", "Raised to the lab's capability", math.sqrt(u**2 - result.u**2))
        result = replace(result, u=u, budget=(*result.budget, added))
    return replace(result, text=result_text(result.value, result.expanded, result.unit, capability))
