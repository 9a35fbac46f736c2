"""Formulas as plain functions, each with its units, range and source."""

from typing import Any, TypeAlias

# A float, a numpy array or an uncertain number. Formulas that use arithmetic alone take all three,
# so the value, the GUM budget and the Monte Carlo check come from one piece of code.
Real: TypeAlias = Any


class OutOfRange(ValueError):
    """A formula was asked for a value outside the range in which it holds."""
