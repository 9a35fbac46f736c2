"""Check values of oil blends and of viscosity against temperature."""

from collections.abc import Iterator

from workbench.physics.oils import BLENDINGS
from workbench.validation.case import CALCULATED, Case, columns, evaluated, job_case

STUDY = "Dobryansky and Kuchinsky 1947"


def _mixtures() -> list[float]:
    """In stokes."""
    pairs = (
        {"viscosity": [100 * a, 100 * b], "fraction": [1 - share, share]}
        for a, b, share, *_ in zip(*columns("blends-measured"), strict=True)
    )
    return [
        evaluated("oil-blend", {name: [*map(float, cells)] for name, cells in pair.items()}).results[0].value / 100
        for pair in pairs
    ]


def cases() -> Iterator[Case]:
    stokes, indices = columns("blend-index")
    # Two pairs of rows share an index, and count as one row each: one printed digit is allowed.
    yield Case("The index of every viscosity", STUDY, indices, 0.1, lambda: BLENDINGS["vniim-1947"].index(100 * stokes))
    *_, printed, measured = columns("blends-measured")
    yield Case(
        "Eleven blends as calculated there, St", STUDY, printed, 1, _mixtures, percent=True, procedure="oil-blend"
    )
    yield Case("The same blends as measured, St", STUDY, measured, 1.3, _mixtures, percent=True)
    for subject, source, expected, tolerance, viscosities, shares, method in (
        ("20 % of 3.17 St with 80 % of 11.41 St", STUDY, 857, 1.5, [317, 1141], [20, 80], "vniim-1947"),
        ("Refutas, equal parts of 10 and 1000", CALCULATED, 56.86, 0.005, [10, 1000], [1, 1], "refutas"),
        ("ASTM D7152, 25 % of 6 with 75 % of 8", CALCULATED, 7.424, 0.0005, [6, 8], [25, 75], "astm-d7152"),
    ):
        readings = {"viscosity": viscosities, "fraction": shares}
        yield job_case(
            f"{subject}, mm²/s",
            source,
            {"kinematic_viscosity": expected},
            tolerance,
            "oil-blend",
            readings,
            method=method,
        )
    shares_for = {"share_1": 46.2, "share_2": 53.8}
    yield job_case(
        "5.1 St from 4.0 and 6.4 St, %", STUDY, shares_for, 0.05, "oil-blend", {"viscosity": [400, 640]}, target=510
    )
    yield job_case(
        "Wright's method at 50 °C, mm²/s",
        CALCULATED,
        {"kinematic_viscosity": 30.87},
        0.005,
        "oil-blend",
        {
            "viscosity": [5, 12],
            "temperature": [80, 100],
            "second_viscosity": [30, 112],
            "second_temperature": [40, 35],
            "fraction": [60, 40],
        },
        method="wright",
        blend_temperature=50,
    )
    for subject, source, expected_result, tolerance, viscosity in (
        ("ASTM D341 from 32 and 5.4, at 80 °C, mm²/s", CALCULATED, {"kinematic_viscosity": 8.533}, 0.0005, [32, 5.4]),
        ("Viscosity index of 73.30 and 8.86", "ASTM D2270's example", {"viscosity_index": 92.0}, 0.5, [73.3, 8.86]),
    ):
        points = {"temperature": [40.0, 100.0], "viscosity": viscosity}
        yield job_case(subject, source, expected_result, tolerance, "oil-temperature", points, temperature=80)
