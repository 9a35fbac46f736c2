"""Units, uncertainty budgets, Monte Carlo, rounding, decision rules and fitting."""
