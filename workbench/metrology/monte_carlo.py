"""A check of a GUM budget by propagating distributions through the same model (JCGM 101)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.metrology.budget import COVERAGE, Component, Quantities, Result
from workbench.metrology.rounding import round_result
from workbench.metrology.units import with_unit
from workbench.physics import Real

TRIALS = 1_000_000
_BATCH = 50_000
AGREEMENT = 0.1  # of U, at each end of the interval


@dataclass(frozen=True)
class Simulation:
    trials: int
    outside: int  # draws that left the range of a formula, and are not counted
    mean: float
    deviation: float  # unsettled when a source has two degrees of freedom or fewer
    low: float
    high: float
    agrees: bool
    message: str


def _deviates(count: int, generator: np.random.Generator) -> Callable[[Component], Real]:
    """Finite degrees of freedom give Student's t; a pool's components share the draw of their variance."""
    scales: dict[str, Real] = {}

    def draw(part: Component) -> Real:
        if part.distribution == "rectangular":
            return generator.uniform(-math.sqrt(3), math.sqrt(3), count)
        if not math.isfinite(part.dof):
            return generator.standard_normal(count)
        if not part.pool:
            return generator.standard_t(part.dof, count)
        if part.pool not in scales:
            scales[part.pool] = np.sqrt(part.dof / generator.chisquare(part.dof, count))
        return generator.standard_normal(count) * scales[part.pool]

    return draw


def simulate(
    result: Result, trials: int = TRIALS, seed: int = 1, progress: Callable[[float], None] | None = None
) -> Simulation:
    """Seeded, so that the check can be repeated. `progress` gets the share done, and may raise to stop."""
    if result.model is None or not result.u:
        raise ValueError(f"{result.label} has no uncertainty to check")
    generator = np.random.default_rng(seed)
    draws = np.empty(trials)
    for start in range(0, trials, _BATCH):
        count = min(_BATCH, trials - start)
        quantities = Quantities(result.model.sources, _deviates(count, generator))
        with np.errstate(all="ignore"):
            draws[start : start + count] = result.model.formula(quantities)
        if progress:
            progress((start + count) / trials)
    draws = draws[np.isfinite(draws)]
    low, high = map(float, np.quantile(draws, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]))
    overshoots = (result.value - result.expanded - low, high - result.value - result.expanded)
    agrees = max(map(abs, overshoots)) <= AGREEMENT * result.expanded
    if agrees:
        finding = "It agrees with the stated interval"
    elif max(overshoots) <= AGREEMENT * result.expanded:
        finding = "It is narrower than the stated interval, so U is on the safe side"
    else:
        finding = "It reaches beyond the stated interval, so U may be too small"
    ends = " to ".join(round_result(end, result.expanded)[0] for end in (low, high))
    message = (
        f"Monte Carlo, {trials:,} trials: 95.45 % lie from {with_unit(ends, result.unit)}. "
        f"{finding} (half-width {(high - low) / 2 / result.expanded:.2f} × U)."
    )
    if outside := trials - len(draws):
        message += f" Draws outside the model's range, not counted: {outside:,}."
    return Simulation(trials, outside, float(draws.mean()), float(draws.std()), low, high, agrees, message)
