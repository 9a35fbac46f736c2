"""Check values of the Engler viscometer and the viscosity scales."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from workbench.physics.engler import CONVERSION_LIMIT, CONVERSIONS, TABLE, TABLE_END
from workbench.physics.scales import Scales
from workbench.validation.case import CALCULATED, Case, columns, evaluated, job_case

STUDY = "Dobryansky, Bloch and Blestochkina 1947"
AT_2_5_10 = {
    "bloch": (11.47, 36.16, 73.86),
    "turbulent": (11.53, 36.35, 74.43),
    "laminar": (12.15, 36.36, 74.43),
    "simplified": (11.32, 36.24, 74.75),
    "herschel": (11.34, 36.03, 74.27),
    "ubbelohde": (11.46, 35.29, 72.47),
    "vogel": (11.80, 37.39, 75.85),
    "kirsten-schiller": (12.39, 39.73, 81.97),
    "mises": (13.28, 41.60, 85.60),
}


def _tables() -> Iterator[Case]:
    viscosity, degrees = columns("engler-from-viscosity")
    rows, source = viscosity <= TABLE_END, f"{STUDY}, table 6"
    yield Case("°E from mm²/s, up to 100", source, degrees[rows], 0.005, partial(TABLE.degrees, viscosity[rows]))
    beyond = partial(TABLE.degrees, viscosity[~rows])
    yield Case("°E by the constant factor, above 100", source, degrees[~rows], CONVERSION_LIMIT, beyond, percent=True)
    for name, table, border, tolerances in (
        ("viscosity-from-engler", "table 5", 1.06, (1.6, 0.8)),
        ("engler-oils", "table 2, measured oils", 2.0, (1.7, 0.4)),
    ):
        degrees, viscosity = columns(name)
        for above, tolerance in enumerate(tolerances):
            rows = (degrees > border) == above
            subject = f"mm²/s from °E, {'above' if above else 'up to'} {border:g} °E"
            obtain = partial(TABLE.viscosity, degrees[rows])
            yield Case(subject, f"{STUDY}, {table}", viscosity[rows], tolerance, obtain, percent=True)


def cases() -> Iterator[Case]:
    yield from _tables()
    for name, expected in AT_2_5_10.items():
        obtain = partial(CONVERSIONS[name].viscosity, np.array([2.0, 5.0, 10.0]))
        yield Case(f"Method {name} at 2, 5 and 10 °E, mm²/s", CALCULATED, expected, 0.005, obtain)
    reading = Scales().reading
    saybolt = partial(reading, np.array([5.0, 20.0, 100.0]), "sus")
    yield Case("Saybolt Universal at 5, 20 and 100 mm²/s, s", CALCULATED, (42.39, 97.82, 463.46), 0.005, saybolt)
    yield Case("Saybolt Furol at 100 mm²/s, s", CALCULATED, 48.63, 0.005, partial(reading, 100.0, "sfs"))
    yield Case("Redwood 100 s, mm²/s", CALCULATED, 24.12, 0.005, partial(Scales().viscosity, 100.0, "redwood"))
    yield job_case(
        "Water number and its repeatability, s",
        CALCULATED,
        {"water_number": 51.2, "water_number/repeatability": 0.0577350},
        1e-6,
        "engler-water-number",
        {"time": [51.2, 51.0, 51.3, 51.1, 51.2, 51.4]},
        temperature=20,
    )
    yield job_case(
        "Transformer oil of 3.606 °E, mm²/s",
        f"{STUDY}, table 2",
        {"kinematic_viscosity": 25.33},
        0.13,
        "engler-viscosity",
        {"time": [183.8, 184.0]},
        water_number=51,
        temperature=20,
    )
    yield job_case(
        "Specific viscosity, 91.392 s over 0.224 × 51 s",
        CALCULATED,
        {"specific_viscosity": 8.0},
        1e-9,
        "engler-specific-viscosity",
        {"time": [91.392]},
        water_number=51,
        temperature=25,
    )
    yield job_case(
        "A and B fitted to pairs on 7.5 E − 6/E",
        CALCULATED,
        {"own_a": 7.5, "own_b": 6.0},
        1e-9,
        "engler-methods",
        {"engler": [2, 4, 10], "viscosity": [12, 28.5, 74.4]},
    )
    yield Case(
        "Conversion table by Vogel at 5 and 10 °E, mm²/s",
        CALCULATED,
        AT_2_5_10["vogel"][1:],
        0.005,
        lambda: evaluated("engler-table", method="vogel", start=5, stop=10, step=5).tables[0].columns[1].values,
        procedure="engler-table",
    )
