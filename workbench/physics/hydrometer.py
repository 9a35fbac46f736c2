"""The full-immersion hydrometer: a glass float, loaded with platinum rings until it hangs in the liquid.

Source: Ippits, Trudy VNIIM 5(60), Leningrad 1947. Masses are true masses in g, volumes in mL, densities in
kg/m³ and temperatures in °C. Water holds from 0 to 40 °C.
"""

from dataclasses import dataclass

from workbench.physics import Real
from workbench.physics.water import tanaka_density

GLASS_EXPANSION = 25e-6  # cubic, per K
GRAVITY_CELSIUS = 17.5  # specific gravity is over water at this temperature
_OLD_LITRE = 1.000028  # dm³
_PRINTED_WATER = {17.5: 998.712, 30.0: 995.673}  # g per old litre


@dataclass(frozen=True)
class Basis:
    label: str
    reference: float  # °C, of the tables and of the platinum's density
    platinum: float
    platinum_expansion: float
    printed: bool = False

    def water(self, celsius: Real, *, aerated: bool = False) -> Real:
        """The 1947 basis has two values; elsewhere their ratio to Tanaka's, 5 parts in 10⁶ off 1, is carried on."""
        if not self.printed:
            return tanaka_density(celsius, aerated=aerated)
        (low, first), (high, last) = ((t, d / _OLD_LITRE / tanaka_density(t)) for t, d in _PRINTED_WATER.items())
        return tanaka_density(celsius, aerated=aerated) * (first + (last - first) * (celsius - low) / (high - low))

    def is_printed(self, celsius: float) -> bool:
        return celsius in _PRINTED_WATER

    def load_volume(self, load: Real, celsius: Real) -> Real:
        return load * (1e3 / self.platinum) * (1 + self.platinum_expansion * (celsius - self.reference))

    def specific_gravity(self, density: Real) -> Real:
        """Of the liquid at its own temperature, over water at 17.5 °C."""
        return density / self.water(GRAVITY_CELSIUS)


BASES = {
    "modern": Basis("Modern", 20.0, 21450.0, 27e-6),
    "vniim-1947": Basis("VNIIM 1947", 17.5, 21450.0 / _OLD_LITRE, GLASS_EXPANSION, printed=True),
}


def displaced_volume(basis: Basis, mass: Real, load: Real, celsius: Real, liquid: Real) -> Real:
    """The float's own volume, when it hangs under the load in a liquid of known density."""
    return 1e3 * (mass + load) / liquid - basis.load_volume(load, celsius)


def true_mass(basis: Basis, weight: Real, air: Real, load: Real, celsius: Real, water: Real) -> Real:
    """From the weight in air and the neutral point. Without a load, P/(1 − ρ_air/ρ_water)."""
    return (weight + air * displaced_volume(basis, 0.0, load, celsius, water) / 1e3) / (1 - air / water)


def true_of_marked(conventional_mass: Real) -> Real:
    """Weights are marked as if of density 8000 kg/m³ in air of 1.2 kg/m³."""
    return conventional_mass * (1 - 1.2 / 8000) / (1 - 1.2 / BASES["modern"].platinum)


@dataclass(frozen=True)
class Float:
    basis: Basis
    mass: Real
    neutral_volume: Real
    neutral_celsius: Real
    expansion: Real

    def volume(self, celsius: Real) -> Real:
        return self.neutral_volume * (1 + self.expansion * (celsius - self.neutral_celsius))

    def density(self, load: Real, celsius: Real) -> Real:
        """Of the liquid in which the loaded float hangs."""
        return 1e3 * (self.mass + load) / (self.volume(celsius) + self.basis.load_volume(load, celsius))

    def load(self, density: Real, celsius: Real) -> Real:
        """The inverse of `density`. Negative where the bare float sinks."""
        lift = density * self.volume(celsius) / 1e3 - self.mass
        return lift / (1 - density * self.basis.load_volume(1.0, celsius) / 1e3)
