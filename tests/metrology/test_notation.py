import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from workbench.metrology.notation import parse_quantity, stopwatch_text
from workbench.metrology.rounding import round_result


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("183.8", "s", 183.8),
        ("183,8", "s", 183.8),
        ("3:03.8", "s", 183.8),
        ("1:02:03", "s", 3723),
        ("2 min", "s", 120),
        ("68 °F", "°C", 20),
        ("293.15 K", "°C", 20),
        ("−5", "°C", -5),
        ("1 St", "mm2/s", 100),
        ("0,998 g/cm³", "kg/m3", 998),
        ("1 MPa", "Pa", 1e6),
    ],
)
def test_spellings(text, unit, value):
    assert parse_quantity(text, unit) == approx(value, rel=1e-12)


@pytest.mark.parametrize("text", ["", "abc", "inf", "nan", "1e999", "1,234", "3:60", "3:3", "1.2.3", "5 kg", "1_0"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ValueError):
        parse_quantity(text, "s")


@given(st.integers(0, 10**6))
def test_stopwatch_text_reads_back(tenths):
    assert parse_quantity(stopwatch_text(tenths / 10), "s") == approx(tenths / 10, abs=1e-9)


@given(st.integers(0, 99), st.integers(0, 59), st.integers(0, 5999), st.sampled_from(".,"))
def test_clock_times(hours, minutes, hundredths, mark):
    text = f"{hours}:{minutes:02}:{hundredths // 100:02}{mark}{hundredths % 100:02}"
    assert parse_quantity(text, "s") == approx(3600 * hours + 60 * minutes + hundredths / 100, abs=1e-9)


@given(st.text("0123456789.,:-+eE sminh°", max_size=10))
def test_any_text_is_a_finite_number_or_refused(text):
    try:
        value = parse_quantity(text, "s")
    except ValueError as error:
        assert "“" in str(error)
    else:
        assert math.isfinite(value)


@pytest.mark.parametrize(
    ("value", "expanded", "texts"),
    [
        (1.23456, 0.0996, ("1.23", "0.10")),
        (51.25, 1.0, ("51.3", "1.0")),
        (12345.6, 234, ("12350", "230")),
        (-0.0001, 0.12, ("0.00", "0.12")),
        (2.675, 0.11, ("2.68", "0.11")),
    ],
)
def test_rounding(value, expanded, texts):
    assert round_result(value, expanded) == texts


@given(st.floats(-1e6, 1e6), st.floats(1e-6, 9.9))
def test_uncertainty_has_two_digits_and_the_value_its_last_place(value, expanded):
    shown, uncertainty = map(Decimal, round_result(value, expanded))
    place = uncertainty.as_tuple().exponent
    assert (len(uncertainty.as_tuple().digits), shown.as_tuple().exponent) == (2, place)
    assert abs(float(shown) - value) <= 0.5 * 10**place + 1e-13 * abs(value)
