import math

import pytest
from pytest import approx

from workbench.metrology.budget import Source, at_least, mean_of
from workbench.metrology.decision import decide
from workbench.metrology.fitting import Undetermined, fit_linear
from workbench.metrology.monte_carlo import simulate
from workbench.metrology.propagation import Propagation, coverage_factor


def result_of(formula, *sources):
    return Propagation({source.name: source for source in sources}).result("y", "Y", "s", formula)


def product():
    sources = Source("a", "A", 0.1, u=1e-4, dof=8), Source("b", "B", 300, u=0.2, dof=4)
    return result_of(lambda x: x["a"] * x["b"], *sources)


def known(value, u):
    return result_of(lambda x: x["a"], Source("a", "A", value, u=u))


def test_product_has_welch_satterthwaite_degrees_of_freedom():
    result = product()
    assert result.u == approx(math.hypot(0.03, 0.02))
    assert result.dof == approx(0.0013**2 / (0.03**4 / 8 + 0.02**4 / 4))
    assert [(line.source, line.sensitivity) for line in result.budget] == [("a", approx(300)), ("b", approx(0.1))]


@pytest.mark.parametrize(("dof", "k"), [(1, 13.97), (2, 4.53), (5, 2.65), (20, 2.13), (math.inf, 2)])
def test_coverage_factor_gum_table_g2(dof, k):
    assert coverage_factor(dof) == approx(k, abs=0.005)


def test_monte_carlo_draws_from_students_t():
    assert simulate(product()).deviation == approx(math.sqrt(0.03**2 * 8 / 6 + 0.02**2 * 4 / 2), rel=0.01)


def test_monte_carlo_agrees_with_a_normal_model_and_not_with_a_skewed_one():
    assert simulate(known(5, 1)).agrees
    assert "too small" in simulate(result_of(lambda x: x["a"] ** 4, Source("a", "A", 1, u=0.3))).message


def test_one_reading_takes_the_pooled_deviation():
    source = mean_of("time", [51.0], "s", Source("pooled", "Pooled", 0.2))
    assert (source.u, source.label) == (0.2, "Repeatability (pooled)")


def test_stated_uncertainty_is_never_below_the_capability():
    assert at_least(known(10, 0.01), 0.104).text == "10.00 s ± 0.11 s"
    assert at_least(known(10, 0.1), 0.104).text == "10.00 s ± 0.20 s"


@pytest.mark.parametrize(
    ("value", "rule", "verdict"),
    [
        (52.0, "simple", "pass"),
        (52.01, "simple", "fail"),
        (51.8, "guard-band", "pass"),
        (51.9, "guard-band", "conditional-pass"),
        (52.2, "guard-band", "conditional-fail"),
        (52.21, "guard-band", "fail"),
        (49.9, "guard-band", "conditional-fail"),
    ],
)
def test_decision_rules_ilac_g8(value, rule, verdict):
    assert decide(known(value, 0.1), 50, 52, rule).verdict == verdict


def test_probability_of_conformity_one_sigma_inside_a_single_limit():
    assert decide(known(51.9, 0.1), None, 52, "simple").probability == approx(0.841345, abs=1e-6)


def test_line_fit_meets_the_textbook_formulas():
    fit = fit_linear([1.0, [0.0, 1.0, 2.0, 3.0]], [0.0, 1.0, 1.0, 3.0])
    assert fit.parameters == approx([-0.1, 0.9])
    assert fit.u(1) == approx(math.sqrt(0.7 / 2 / 5))


def test_fit_to_points_at_one_place_is_refused():
    with pytest.raises(Undetermined):
        fit_linear([1.0, [2.0, 2.0, 2.0]], [1.0, 2.0, 3.0])


def test_fitted_line_keeps_its_covariance_and_its_degrees_of_freedom():
    fit = fit_linear([1.0, range(8)], [0.0, 1.2, 1.9, 3.1, 4.0, 4.8, 6.1, 7.0])
    middle = result_of(lambda x: x["a"] + 3.5 * x["b"], *fit.sources("a", "b"))
    assert (middle.u, middle.dof) == approx((math.sqrt(sum(fit.residuals**2) / 6 / 8), 6))
    assert simulate(middle).agrees
