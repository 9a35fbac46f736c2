"""Flow through a capillary of known size, and glass viscometers. In SI unless a formula says otherwise."""

import math

from workbench.physics import Real

LAMINAR_BELOW = 2000  # Reynolds number
STANDARD_GRAVITY = 9.80665

# DIN Ubbelohde sizes: constant in mm²/s², bore in mm.
UBBELOHDE = {
    "0": (0.001, 0.36), "0c": (0.003, 0.46), "0a": (0.005, 0.53), "I": (0.01, 0.63),
    "Ic": (0.03, 0.84), "Ia": (0.05, 0.95), "II": (0.1, 1.13), "IIc": (0.3, 1.50),
    "IIa": (0.5, 1.69), "III": (1.0, 2.01), "IIIc": (3.0, 2.65), "IIIa": (5.0, 3.00),
    "IV": (10.0, 3.60), "IVc": (30.0, 4.70), "IVa": (50.0, 5.34), "V": (100.0, 6.40),
}  # fmt: skip


def poiseuille(radius: Real, length: Real, volume: Real, pressure: Real, time: Real) -> Real:
    """η = π r⁴ Δp t/(8 V l) in Pa·s, for laminar flow."""
    return math.pi / 8 * radius**4 * pressure * time / (volume * length)


def couette_length(radius: Real, length: Real, n: Real) -> Real:
    """l + n·r: the flow outside the tube's ends resists like so much more tube."""
    return length + n * radius


def hagenbach(m: Real, density: Real, volume: Real, length: Real, time: Real) -> Real:
    """m ρ V/(8 π l t) in Pa·s: the part of Poiseuille's η that only speeds the liquid up."""
    return m * density * volume / (8 * math.pi * length * time)


def reynolds(radius: Real, volume: Real, time: Real, kinematic_viscosity: Real) -> Real:
    return 2 * volume / (math.pi * radius * time * kinematic_viscosity)


def kinetic_term(coefficient: Real, time: Real, power: int) -> Real:
    """E/t², or the older B/t with a power of 1, in the coefficient's units."""
    return coefficient / time**power


def glass_viscosity(constant: Real, coefficient: Real, time: Real, power: int) -> Real:
    """ν = C·t − E/t², in the constant's units."""
    return constant * time - kinetic_term(coefficient, time, power)


def estimated_kinetic_energy(constant: Real, volume_ml: Real, length_mm: Real, bore_mm: Real) -> Real:
    """E in mm²·s for C in mm²/s². A usual estimate for trumpet-shaped ends; PTB has measured up to twice it."""
    return 52.5 * volume_ml**1.5 / (length_mm * (constant * bore_mm) ** 0.5)


def ubbelohde_size(viscosity_mm2_s: float, shortest: float) -> str | None:
    """The quickest size that still flows for `shortest` seconds."""
    return next((size for size, (c, _) in reversed(UBBELOHDE.items()) if viscosity_mm2_s / c >= shortest), None)


def normal_gravity(latitude: float, height: float) -> float:
    """m/s² from degrees and metres above sea level: the 1980 gravity formula with the free-air gradient."""
    angle = math.radians(latitude)
    return 9.780327 * (1 + 0.0053024 * math.sin(angle) ** 2 - 0.0000058 * math.sin(2 * angle) ** 2) - 3.086e-6 * height


def buoyant_share(density: Real, air_density: Real) -> Real:
    """The share of a liquid column's weight that the air around it leaves."""
    return 1 - air_density / density


def capillary_rise(tension: Real, density: Real, gravity: Real, radius: Real) -> Real:
    """2γ/(ρ g r) in m, for a liquid that wets the glass."""
    return 2 * tension / (density * gravity * radius)
