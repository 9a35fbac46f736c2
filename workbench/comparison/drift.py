"""An instrument's drift over its certificates, and when it would leave its tolerance."""

import datetime

import numpy as np

from workbench.metrology.fitting import Undetermined, fit_linear
from workbench.metrology.propagation import coverage_factor
from workbench.metrology.rounding import result_text
from workbench.procedures.evaluation import Series

HORIZON = 50  # years; no straight line says anything beyond


def as_year(day: str) -> float:
    date = datetime.date.fromisoformat(day)
    start, end = (datetime.date(date.year + more, 1, 1) for more in (0, 1))
    return date.year + (date - start) / (end - start)


def as_day(year: float) -> str:
    start, end = (datetime.date(int(year) + more, 1, 1) for more in (0, 1))
    return (start + datetime.timedelta(round((end - start).days * (year % 1)))).isoformat()


def drift(history: Series, unit: str, low: float | None, high: float | None) -> tuple[Series | None, str]:
    """The fitted line and a sentence. Unweighted: much of each U is common to all years."""
    last = history.x[-1]
    try:
        fit = fit_linear([1.0, history.x - last], history.y)
    except Undetermined:
        return None, f"{history.label}: a drift takes three certificates of different dates."
    (now, slope), expanded, end = fit.parameters, coverage_factor(fit.dof) * fit.u(1), last
    text = f"{history.label} drifts by {result_text(slope, expanded, unit)} a year."
    limit = high if slope > 0 else low
    if abs(slope) <= expanded:
        text += " That is within its uncertainty."
    if (low is not None and history.y[-1] < low) or (high is not None and history.y[-1] > high):
        text += " It is out of tolerance already."
    elif limit is not None and abs(limit - now) < HORIZON * abs(slope):
        end = max(last, last + (limit - now) / slope)
        text += f" Extrapolated, it would leave its tolerance on {as_day(end)}."
    elif (low, high) != (None, None):
        text += f" Extrapolated, it stays within its tolerance for over {HORIZON} years."
    years = np.array([history.x[0], min(end, last + 3 * (last - history.x[0]))])
    label = f"{history.label}, drift{', extrapolated' if end > last else ''}"
    return Series(label, "line", years, now + slope * (years - last), look=history.look), text
