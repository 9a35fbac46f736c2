"""A result's budget as the table that the window, the command line and the certificate all show."""

from workbench.metrology.budget import BudgetLine, Result
from workbench.metrology.rounding import fixed, round_result, significant
from workbench.metrology.units import with_unit
from workbench.procedures.evaluation import Table, column

SHARE = "Share"


def _dof_text(dof: float) -> str:
    return "∞" if dof > 1e4 else fixed(dof, 1).removesuffix(".0")


def _estimate(line: BudgetLine) -> str:
    if line.value is None:
        return ""
    return with_unit(round_result(line.value, line.u or 0.0)[0] if line.value else "0", line.unit)


def budget_table(result: Result) -> Table:
    lines, u = result.budget, result.u or 0.0
    note = (
        f"Combined standard uncertainty {with_unit(significant(u, 3), result.unit)}, "
        f"effective degrees of freedom {_dof_text(result.dof)}, {result.coverage_text or 'no uncertainty'}."
    )
    if any(line.default for line in lines):
        note += " A default is a typical figure, not the lab's own."
    return Table(
        f"Uncertainty budget: {result.label}",
        (
            column("Source", "", (line.label + " (default)" * line.default for line in lines)),
            column("Estimate", "", map(_estimate, lines)),
            column("u", "", (None if x.u is None else with_unit(significant(x.u, 2), x.unit) for x in lines)),
            column("Distribution", "", (line.distribution for line in lines)),
            column("dof", "", (_dof_text(line.dof) for line in lines)),
            column("Sensitivity", "", (line.sensitivity for line in lines), digits=3),
            column("|c|·u", result.unit, (line.contribution for line in lines), digits=2),
            column(SHARE, "%", (100 * (x.contribution / u) ** 2 if u else 0.0 for x in lines), places=1),
        ),
        note,
    )
