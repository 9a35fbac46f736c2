import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from workbench.physics import OutOfRange
from workbench.physics.engler import CONVERSIONS, TABLE, place_among_verified
from workbench.physics.scales import SCALES, Scales

methods = st.sampled_from(list(CONVERSIONS.values()))


@given(methods, st.floats(1.02, 1000), st.floats(1e-4, 1))
def test_conversions_increase(method, degrees, step):
    assert method.viscosity(degrees + step) > method.viscosity(degrees)


@given(methods, st.floats(1.02, 1000))
def test_conversions_round_trip(method, degrees):
    assert method.degrees(method.viscosity(degrees)) == approx(degrees, rel=1e-10)


@given(st.sampled_from(list(SCALES)), st.floats(48, 1e5), st.floats(0, 350))
def test_scales_round_trip(scale, viscosity, fahrenheit):
    scales = Scales(fahrenheit=fahrenheit)
    assert scales.viscosity(scales.reading(viscosity, scale), scale) == approx(viscosity, rel=1e-10)


@pytest.mark.parametrize(("value", "scale"), [(0.99, "engler"), (31, "sus"), (20, "sfs"), (-1, "cSt")])
def test_nothing_is_extrapolated(value, scale):
    with pytest.raises(OutOfRange):
        Scales().viscosity(value, scale)


def test_slope_of_the_table_is_smooth():
    assert [TABLE.slope(5 + step / 20) for step in range(100)] == approx([7.55] * 100, rel=0.04)


def test_place_among_verified_instruments():
    assert [place_among_verified(seconds) for seconds in (49, 50.15, 53)] == approx([0, 1.6, 100], abs=0.01)
