"""Check values of the full-immersion hydrometer, of water, air and sea water, and of the sublimation log."""

from collections.abc import Iterator

from workbench.physics import sea_water
from workbench.physics.air import air_density
from workbench.physics.hydrometer import BASES
from workbench.physics.water import tanaka_density
from workbench.procedures.evaluation import Table
from workbench.validation.case import CALCULATED, Case, columns, evaluated, job_case

IPPITS = "Ippits 1947"
OLD = {"basis": "vniim-1947"}


def _printed_float() -> tuple[Table, ...]:
    """100 g in true mass, neutral at 30 °C."""
    weight = 100 * (1 - 1.2 / BASES["vniim-1947"].water(30.0))
    inputs = {"weight_in_air": weight, "air_density": 1.2, "neutral_temperature": 30, "temperature_step": 5}
    return evaluated("hydrometer-calibration", None, **inputs, **OLD).tables


def _fluids() -> Iterator[Case]:
    yield Case(
        "Water at 17.5 and 20 °C by Tanaka's formula, kg/m³",
        CALCULATED,
        (998.68946, 998.20675),
        5e-6,
        lambda: [tanaka_density(17.5), tanaka_density(20.0)],
    )
    yield Case(
        "Air at 20 °C and 101325 Pa, half saturated and dry, by CIPM-2007, kg/m³",
        CALCULATED,
        (1.199314, 1.204557),
        5e-7,
        lambda: [air_density(101325, 20, humidity) for humidity in (0.5, 0)],
    )
    yield Case("Salinity of 1025 kg/m³ at 20 °C", CALCULATED, 35.307, 5e-4, lambda: sea_water.salinity(1025, 20))
    yield Case(
        "Specific gravity 17.5/17.5 °C at salinity 35",
        CALCULATED,
        1.026744,
        5e-7,
        lambda: BASES["modern"].specific_gravity(sea_water.density(35, 17.5)),
    )


def cases() -> Iterator[Case]:
    yield from _fluids()
    yield Case(
        "Specific gravity by load",
        f"{IPPITS}, table 1",
        columns("hydrometer-loads")[1],
        0.7e-5,
        lambda: _printed_float()[0].columns[2].values,
        procedure="hydrometer-calibration",
    )
    yield Case(
        "Corrections for temperature, 10⁻⁵",
        f"{IPPITS}, table 2",
        columns("hydrometer-corrections")[1:],
        0.5,
        lambda: [column.values for column in _printed_float()[1].columns[1:]],
    )
    weighed = {"weight_in_air": 77.6279, "air_density": 1.2048, "neutral_temperature": 17.5}
    yield job_case(
        "The trial float's mass, g", IPPITS, {"mass": 77.7217}, 1e-4, "hydrometer-calibration", **weighed, **OLD
    )
    for subject, mass, neutral, load, celsius, expected in (
        ("The trial in acid solution", 77.7217, 17.5, 2.5079, 17.5, 1.03072),
        ("The worked example", 80.0, 30.0, 1.0, 20.0, 1.00908),
    ):
        yield job_case(
            f"{subject}, specific gravity",
            IPPITS,
            {"specific_gravity": expected},
            1e-5,
            "hydrometer-density",
            {"load": [load], "temperature": [celsius]},
            mass=mass,
            neutral_temperature=neutral,
            **OLD,
        )
    yield job_case(
        "Load for sea water of salinity 35, g",
        CALCULATED,
        {"load": 3.04415},
        1e-4,
        "hydrometer-load",
        mass=100,
        neutral_temperature=30,
        density=1024.766,
        temperature=20,
    )
    yield job_case(
        "A stem hydrometer's 1.03070 against the float's 1.03072",
        IPPITS,
        {"error_1": -2e-5},
        1e-5,
        "hydrometer-stem",
        {"gravity_indication": [1.03070], "load": [2.5079], "temperature": [17.5]},
        mass=77.7217,
        neutral_temperature=17.5,
        scale="specific-gravity",
        stem_temperature=17.5,
        gravity_tolerance=1e-4,
        **OLD,
    )
    yield job_case(
        "A batch's yield in %, throughput in g/h and loss in g",
        CALCULATED,
        {"yield": 100 * 482 / 560, "throughput": 482 / 8, "loss": 18},
        1e-9,
        "sublimation",
        {"elapsed": [0, 480], "oven": [216, 218]},
        substance="benzoic-acid",
        charge=560,
        product=482,
        residue=60,
    )
