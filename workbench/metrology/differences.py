"""How far values lie from others."""

from workbench.physics import Real


def percent_off(values: Real, reference: Real) -> Real:
    return 100 * (values / reference - 1)


def largest(offs: Real) -> float:
    """Of an array, the one farthest from zero, with its sign."""
    return float(offs[abs(offs).argmax()])
