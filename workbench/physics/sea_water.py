"""Sea water of reference composition at the surface, by TEOS-10. In kg/m³, °C and practical salinity."""

from workbench.physics import Real

SALINITY_RANGE = (2.0, 42.0)  # of the practical salinity scale
CELSIUS_RANGE = (-2.0, 40.0)


def density(salinity: Real, celsius: Real) -> Real:
    import gsw

    return gsw.rho_t_exact(gsw.SR_from_SP(salinity), celsius, 0)


def salinity(measured: Real, celsius: Real) -> Real:
    """The inverse of `density`. It is so nearly straight that each step gains two digits."""
    found = 35.0
    for _ in range(7):
        found = abs(found + (measured - density(found, celsius)) / 0.765)
    return found
