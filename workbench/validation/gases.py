"""Check values of the four gas theories."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from workbench.physics import ATMOSPHERE, ZERO_CELSIUS, Real
from workbench.physics.gases import gerasimov, korotkov, transpiration, yang_jin
from workbench.physics.gases.constants import gases
from workbench.validation.case import CALCULATED, Case, columns, evaluated, job_case, rows_of

GERASIMOV, YANG_JIN = "Gerasimov 1941", "Yang and Jin"
DIAMETERS = {"helium": 2.546, "argon": 3.996, "nitrogen": 3.613, "carbon-dioxide": 4.162}
ISOTHERMS = {
    ("carbon-dioxide", 20): 14.8,
    ("carbon-dioxide", 30): 15.3,
    ("carbon-dioxide", 40): 15.7,
    ("nitrogen", 75): 20.0,
}
DENSE = {"carbon-dioxide": (460, 0.367, 2.0), "nitrogen": (453.7, 0.6509, 2.008)}


def _dilute(gas: str, kelvins: Real) -> Real:
    return 1e6 * gerasimov.gerasimov(kelvins, *gases()[gas].gerasimov_constants)


def _isotherm(form: int, readings: dict[str, Real], **inputs: float | str) -> Real:
    job = {name: values.tolist() for name, values in readings.items()}
    return evaluated("gas-dense", job, **inputs).tables[0].columns[2 + form].values


def _gerasimov() -> Iterator[Case]:
    yield Case("Ψ(0.1) and Ψ(0.2)", CALCULATED, (0.84111, 0.71321), 5e-6, lambda: gerasimov.psi(np.array([0.1, 0.2])))
    for gas in DIAMETERS:
        kelvins, _, printed = rows_of("gas-dilute", gas)
        yield Case(
            f"Dilute {gas}, µPa·s",
            f"{GERASIMOV}, tables 1–4",
            printed,
            0.05,
            partial(_dilute, gas, kelvins),
            percent=True,
        )
    yield Case(
        "Diameters of helium, argon, nitrogen and carbon dioxide, Å",
        GERASIMOV,
        list(DIAMETERS.values()),
        0.05,
        lambda: [
            gerasimov.molecular_diameter(gases()[g]["molar_mass"], 1e6 * gases()[g]["gerasimov_k"]) for g in DIAMETERS
        ],
        percent=True,
    )
    enskog = partial(gerasimov.enskog_diameter, 4.162, 304.5, 0.006263)
    yield Case("Enskog's diameter of carbon dioxide at 304.5 K, Å", GERASIMOV, 3.80, 0.005, enskog)
    by_minimum = partial(gerasimov.diameter_from_minimum, 6.78e-8, 1.08, 0.044, 304.5)
    yield Case("Its diameter from the least kinematic viscosity, m", GERASIMOV, 3.66e-10, 0.005e-10, by_minimum)
    kelvins, measured, _ = rows_of("gas-dilute", "nitrogen")
    points = {"temperature": (kelvins - ZERO_CELSIUS).tolist(), "viscosity": measured.tolist()}
    fitted = {"dynamic_viscosity": 17.4338}
    yield job_case(
        "Nitrogen fitted, at 20 °C, µPa·s", CALCULATED, fitted, 5e-5, "gas-viscosity", points, gas="nitrogen"
    )
    factors = partial(gerasimov.liquid_factor, np.array([0.05, 0.10, 0.15, 0.20, 0.25]))
    yield Case("The liquid's factor f", f"{GERASIMOV}, table 13", (1.006, 1.020, 1.042, 1.076, 1.122), 5e-4, factors)
    mercury = {"viscosity": 1.53, "molar_mass": 200.6, "temperature": 22.8, "free_volume": 11.6}
    by_formula = partial(gerasimov.liquid_viscosity, 1e-10, 14100 * ATMOSPHERE, 1.027, 0.2006, 295.95)
    subject = "Diameter of mercury's atom with the printed f = 1.027, Å; the print has 4.03"
    yield Case(subject, CALCULATED, 4.04, 0.005, lambda: 1.53e-3 / by_formula())
    subject, diameter = "The same with f = 1.0259 from the free volume, Å", {"molecular_diameter": 4.044}
    yield job_case(subject, CALCULATED, diameter, 0.005, "gas-liquid", None, thermal_pressure="14100 atm", **mercury)


def _dense() -> Iterator[Case]:
    for (gas, celsius), dilute in ISOTHERMS.items():
        temperatures, _, densities, measured, printed = rows_of("gas-dense", gas)
        rows = (temperatures == celsius) & ~np.isnan(printed)
        inputs = dict(zip(("minimum_density", "beta", "minimum_ratio"), DENSE[gas], strict=True))
        readings = {"density": 1e3 * densities[rows], "viscosity": measured[rows]}
        obtain = partial(_isotherm, 0, readings, gas=gas, temperature=celsius, dilute_viscosity=dilute, **inputs)
        subject, source = f"Dense {gas} at {celsius} °C, µPa·s", f"{GERASIMOV}, tables 9–10"
        yield Case(subject, source, printed[rows], 0.25, obtain, percent=True, procedure="gas-dense")
    _, densities, x, measured, *both = columns("nitrogen-enskog-50c")
    readings = {"density": 1e3 * densities, "viscosity": measured, "x": x}
    for form, (label, printed) in enumerate(zip(("his", "Enskog's"), both, strict=True), 1):
        obtain = partial(
            _isotherm,
            form,
            readings,
            gas="nitrogen",
            temperature=50,
            minimum_viscosity=0.0859,
            coefficient=0.0352,
            minimum_x=0.820,
        )
        # To the last printed digit, or one off.
        yield Case(
            f"Nitrogen at 50 °C by {label} form in x, µPa·s", f"{GERASIMOV}, tables 11–12", printed, 0.15, obtain
        )


def _sound_speeds(gas: str, celsius: Real, atmospheres: Real) -> list[float]:
    states = zip(celsius.tolist(), (ATMOSPHERE * atmospheres).tolist(), strict=True)
    return [
        evaluated("gas-state", gas=gas, temperature=t, pressure=p).result("sound_speed_yang_jin").value
        for t, p in states
    ]


def _yang_jin() -> Iterator[Case]:
    for gas, tolerance in (("nitrogen", 0.2), ("air", 0.2), ("argon", 0.6)):
        celsius, atmospheres, _, printed = rows_of("gas-sound-speed", gas)
        obtain = partial(_sound_speeds, gas, celsius, atmospheres)
        yield Case(
            f"Sound speed in {gas}, m/s",
            f"{YANG_JIN}, tables 1–3",
            printed,
            tolerance,
            obtain,
            percent=True,
            procedure="gas-state",
        )
    contrast = partial(yang_jin.van_der_waals_sound_speed, gases()["nitrogen"], 298.15, 65.8 * ATMOSPHERE)
    yield Case("Van der Waals' sound speed in nitrogen at 65.8 atm, m/s", CALCULATED, 341.6, 0.05, contrast)


def _transpiration() -> Iterator[Case]:
    rotation = [transpiration.Mode(1, 4.3, 1.32)]
    expected = (3.44716, 1.47990), (1.24336, 0.13551)
    yield Case("Nitrogen's λ* and χ*", CALCULATED, expected, 5e-6, lambda: transpiration.partial_coefficients(rotation))
    yield Case(
        "A monatomic gas's λ* and χ*", CALCULATED, (3.75, 1.5), 1e-12, lambda: transpiration.partial_coefficients([])
    )

    def flows() -> list[transpiration.Flow]:
        return [
            transpiration.flow(10, kappa, modes, transpiration.partial_coefficients(modes))
            for kappa, modes in ((1, []), (0.92, rotation))
        ]

    yield Case(
        "L(mm) at δ = 10, monatomic and nitrogen",
        CALCULATED,
        (3.5479, 3.7056),
        5e-5,
        lambda: [each.mass for each in flows()],
    )
    yield Case("Gamma there", CALCULATED, (0.02694, 0.02361), 5e-6, lambda: [each.gamma for each in flows()])
    gauge = {"radius": 2, "pressure": 40, "cold_temperature": 25, "hot_temperature": 45}
    subject = "A gauge at 45 °C on nitrogen at 25 °C, gamma"
    yield job_case(subject, CALCULATED, {"gamma": 0.02267}, 2.3e-4, "gas-transpiration", None, gas="nitrogen", **gauge)


def cases() -> Iterator[Case]:
    yield from (*_gerasimov(), *_dense(), *_yang_jin(), *_transpiration())
    factors = korotkov.shear, korotkov.bulk, korotkov.flexible, korotkov.rough
    expected = 0.345766, 0.153125, 1.655842, 2.010465
    yield Case(
        "Korotkov's four factors at κ = 0.4", CALCULATED, expected, 5e-7, lambda: [each(0.4) for each in factors]
    )
    yield Case(
        "His shear viscosity at κ = 0, that of hard spheres", CALCULATED, 5 / 16, 1e-12, lambda: korotkov.shear(0.0)
    )
    methane = {"temperature": 26.85, "kappa": 0.4, "diameter": 4}
    subject = "Methane as spheres of 4 Å at 300 K, µPa·s"
    yield job_case(
        subject, CALCULATED, {"shear_viscosity": 12.807}, 0.001, "gas-spheres", None, gas="methane", **methane
    )
    yield Case(
        "Gerasimov's curve in the table of gases, nitrogen at 250 °C, µPa·s",
        f"{GERASIMOV}, tables 1–4",
        26.29,
        0.05,
        lambda: evaluated("gas-constants", gas="nitrogen").plots[0].series[1].y[30],
        percent=True,
        procedure="gas-constants",
    )
