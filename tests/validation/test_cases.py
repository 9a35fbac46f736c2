import pytest

from workbench.procedures.registry import REGISTRY
from workbench.validation.suite import all_cases

CASES = [case for _, case in all_cases()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.source}: {case.subject}")
def test_case_holds(case):
    outcome = case.run()
    assert outcome.holds, outcome


@pytest.mark.parametrize("procedure", REGISTRY)
def test_procedure_has_a_case(procedure):
    assert any(case.procedure == procedure for case in CASES)
