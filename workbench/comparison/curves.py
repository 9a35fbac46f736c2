"""A curve on its own, the set of them that is compared, and that set as a file."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.exchange.report import axis_from
from workbench.metrology.budget import SHARED
from workbench.metrology.units import convert, shown
from workbench.physics import Real
from workbench.procedures.evaluation import Axis, Plot, Series
from workbench.refusal import Refusal

YEAR = Axis("Year")
MOST_CURVES = 40


@dataclass(frozen=True)
class Curve:
    """Sorted along x. Its error is U, or None."""

    x: Axis
    y: Axis
    series: Series
    limits: tuple[float | None, float | None] = (None, None)  # of a history

    @property
    def label(self) -> str:
        return self.series.label

    @property
    def kind(self) -> str:
        return f"{self.y.heading} against {self.x.heading}"


def curve_of(x: Axis, y: Axis, series: Series, owner: str = "") -> Curve:
    """Components that are local to a job become that `owner`'s, as they do when it is issued."""
    order = np.argsort(series.x, kind="stable")
    error = series.error[order] if series.shares is not None and series.error.any() else None
    shares = {
        name if name.startswith(SHARED) else f"{SHARED}{owner}/{name}": share[order]
        for name, share in (series.shares or {}).items()
    }
    style = "line" if series.style == "line" and len(order) > 1 else "points"
    return Curve(x, y, Series(series.label, style, series.x[order], series.y[order], error, shares))  # type: ignore[arg-type]


def curves_of(plot: Plot, origin: str, owner: str) -> list[Curve]:
    """Bars that are only a scatter are left behind, with their mention in the label."""
    named = (replace(each, label=f"{each.label.partition(' ± ')[0]} ({origin})") for each in plot.series)
    return [curve_of(plot.x, plot.y, each, owner) for each in named if each.style != "excluded"]


def _in_units_of(curve: Curve, first: Curve) -> Curve:
    old, units = curve.series, (curve.y.unit, first.y.unit)
    try:
        for own, wanted in ((curve.x, first.x), (curve.y, first.y)):
            if (own.label.casefold(), own.names) != (wanted.label.casefold(), wanted.names):
                raise ValueError
        x, y, scale = (
            convert(old.x, curve.x.unit, first.x.unit),
            convert(old.y, *units),
            convert(1, *units, difference=True),
        )
    except ValueError:
        other = "has other entries along its axis" if curve.kind == first.kind else f"shows {curve.kind}"
        raise Refusal(f"“{curve.label}” {other}, and this comparison shows {first.kind}.") from None
    shares = {name: scale * share for name, share in (old.shares or {}).items()}
    label, error = (
        old.label + f" (from {shown(units[0])})" * (scale != 1),
        None if old.error is None else scale * old.error,
    )
    return Curve(first.x, first.y, Series(label, old.style, x, y, error, shares), curve.limits)


@dataclass(frozen=True)
class Comparison:
    name: str = ""
    curves: tuple[Curve, ...] = ()  # all on the first one's axes, under different labels
    reference: str = ""  # a label
    hidden: frozenset[str] = frozenset()
    percent: bool = True
    log_x: bool = False
    log_y: bool = False
    limits: tuple[str, str] = ("", "")  # as typed

    def with_curves(self, added: Sequence[Curve]) -> "Comparison":
        """Raises Refusal for another kind of curve."""
        curves = list(self.curves)
        for curve in added:
            curve = _in_units_of(curve, curves[0]) if curves else curve
            if curve.series not in (each.series for each in curves):
                labels = {each.label for each in curves}
                label = next(text for n in range(1, 99) if (text := curve.label + f" ({n})" * (n > 1)) not in labels)
                curves.append(replace(curve, series=replace(curve.series, label=label)))
        if len(curves) > MOST_CURVES:
            raise Refusal(f"A comparison holds at most {MOST_CURVES} curves.")
        if self.curves or not curves:
            return replace(self, curves=tuple(curves))
        first, (low, high) = curves[0], ("" if limit is None else f"{limit:g}" for limit in curves[0].limits)
        return Comparison(
            self.name, tuple(curves), first.label, log_x=first.x.log, log_y=first.y.log, limits=(low, high)
        )

    def without(self, label: str) -> "Comparison":
        curves = tuple(curve for curve in self.curves if curve.label != label)
        reference = self.reference if self.reference != label else next((curve.label for curve in curves), "")
        return replace(self, curves=curves, reference=reference, hidden=self.hidden - {label})


def packed(comparison: Comparison) -> bytes:
    """As NumPy's npz: each curve's columns as one array, and the rest as JSON."""
    described, arrays, content = [], [], io.BytesIO()
    for curve in comparison.curves:
        line, shares = curve.series, curve.series.shares or {}
        described.append([vars(curve.x), vars(curve.y), line.label, line.style, list(shares)])
        arrays.append(np.array([line.x, line.y, *([] if line.error is None else [line.error]), *shares.values()]))
    settings = vars(comparison) | {"curves": described, "hidden": sorted(comparison.hidden)}
    np.savez(content, *arrays, settings=np.frombuffer(json.dumps(settings).encode(), np.uint8))
    return content.getvalue()


def unpacked(content: bytes) -> Comparison:
    with np.load(io.BytesIO(content)) as arrays:
        settings, curves = json.loads(arrays["settings"].tobytes()), []
        for place, (across, up, label, style, names) in enumerate(settings["curves"]):
            x, y, *rest = arrays[f"arr_{place}"]
            error: Real = rest[0] if len(rest) > len(names) else None
            line = Series(label, style, x, y, error, dict(zip(names, rest[len(rest) - len(names) :], strict=True)))
            curves.append(Curve(axis_from(across), axis_from(up), line))
    kept = {"curves": tuple(curves), "hidden": frozenset(settings["hidden"]), "limits": tuple(settings["limits"])}
    return Comparison(**settings | kept)
