"""The kinds of equipment, what their certificates state, and which inputs of a job those values fill."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from workbench.physics.hydrometer import BASES
from workbench.procedures.fields import Choice, Field, Number, Quantity, Text
from workbench.procedures.hydrometer.rings import RingSet

_certified = partial(Quantity, required=True, main=True)
_correction = partial(_certified, "correction", "Correction", help="Added to what it shows.")
_celsius = partial(Number, unit="°C", low=-273, high=2000)


@dataclass(frozen=True)
class Kind:
    label: str
    values: tuple[Field, ...] = ()
    trend: str = ""  # the value that its history shows

    @property
    def fields(self) -> dict[str, Field]:
        return {field.name: field for field in self.values}


KINDS = {
    "thermometer": Kind(
        "Thermometer",
        (
            _correction("K", low=-2, high=2),
            _celsius("low", "Holds from", help="For several points of one certificate, enter it once for each."),
            _celsius("high", "Holds to"),
        ),
        "correction",
    ),
    "timer": Kind("Timer", (_correction("s", low=-10, high=10),), "correction"),
    "balance": Kind("Balance", (_correction("g", low=-1, high=1),), "correction"),
    "weights": Kind(
        "Weights or rings",
        (
            RingSet("ring_set", "Masses", required=True, lines=5, help="One a line: A = 2.0003 g."),
            _certified("correction", "Correction of a load", "g", low=-0.1, high=0.1, help="Mostly 0, with its U."),
            Choice("marking", "Masses are", options={"true": "True", "conventional": "Conventional"}, required=True),
        ),
    ),
    "liquid": Kind(
        "Reference liquid",
        (
            _certified("viscosity", "Viscosity", "mm2/s", positive=True),
            _celsius("temperature", "Certified at", required=True),
            Number("coefficient", "Coefficient", "%/K", low=-50, high=50),
        ),
        "viscosity",
    ),
    "viscometer": Kind(
        "Glass viscometer",
        (
            _certified("constant", "Constant C", "mm2/s2", positive=True),
            Choice("correction", "Kinetic energy", options={"given": "E", "given-b": "B"}, default="given"),
            Quantity("kinetic_energy", "E", "mm2·s", required=True, when=("correction", "given")),
            Quantity("kinetic_b", "B", "mm2", required=True, when=("correction", "given-b")),
            Quantity("gravity", "g at calibration", "m/s2", low=9.7, high=9.9),
        ),
        "constant",
    ),
    "engler": Kind(
        "Engler viscometer", (_certified("water_number", "Water number", "s", low=25, high=100),), "water_number"
    ),
    "float": Kind(
        "Float",
        (
            _certified("mass", "True mass", "g", positive=True),
            _certified("neutral_temperature", "Neutral temperature", "°C", low=0, high=40),
            Quantity("neutral_load", "Neutral load", "g", default=0, low=-1, high=100),
            Quantity("volume_20", "Volume at 20 °C", "mL", positive=True, help="For its history only."),
            Quantity("glass_expansion", "Glass expansion", "1/K", low=0, high=5e-5),
            Choice("basis", "Basis", options={name: basis.label for name, basis in BASES.items()}, default="modern"),
            Choice(
                "neutral_water", "Water", options={"air-free": "Free of air", "aerated": "Aerated"}, default="air-free"
            ),
        ),
        "volume_20",
    ),
    "stem-hydrometer": Kind("Stem hydrometer"),
    "other": Kind("Other", (Text("stated", "It states", lines=2),)),
}


@dataclass(frozen=True)
class Use:
    """A role for equipment in a job. A procedure offers it if it has all of the inputs."""

    label: str
    kind: str
    fills: Mapping[str, str]  # each input, and the certificate's value that goes there


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


def _further_viscometer(label: str, prefix: str) -> Use:
    return Use(label, "viscometer", {f"{prefix}_{name}": name for name in ("constant", "kinetic_energy", "gravity")})


USES = {
    "engler": Use("Viscometer", "engler", _same("water_number")),
    "viscometer": Use(
        "Viscometer",
        "viscometer",
        _same("constant", "correction", "kinetic_energy", "kinetic_b") | {"gravity_at_calibration": "gravity"},
    ),
    "second": _further_viscometer("Second viscometer", "second"),
    "reference": _further_viscometer("Reference viscometer", "reference"),
    "float": Use(
        "Float",
        "float",
        _same("mass", "neutral_temperature", "neutral_load", "glass_expansion", "basis", "neutral_water"),
    ),
    "thermometer": Use("Thermometer", "thermometer", {"thermometer": "correction"}),
    "timer": Use("Timer", "timer", {"timer": "correction"}),
    "balance": Use("Balance", "balance", {"balance": "correction"}),
    "weights": Use(
        "Rings", "weights", {"ring_masses": "correction", "ring_set": "ring_set", "load_marking": "marking"}
    ),
    "certified": Use(
        "Certified oil", "liquid", {"certified_viscosity": "viscosity", "nominal_temperature": "temperature"}
    ),
}
# Roles that a job may have several times, as "liquid:NAME" and "other:ID", and that of the item itself.
LIQUID = Use("Reference liquids", "liquid", {"nominal_temperature": "temperature"})
OTHER = Use("Other standards", "", {})
ITEM = "item"


def use_of(role: str) -> Use | None:
    return USES.get(role) or {"liquid": LIQUID, "other": OTHER}.get(role.partition(":")[0])
