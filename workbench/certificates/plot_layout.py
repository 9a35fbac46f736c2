"""A Plot as shapes in a unit square, which the template draws as vectors."""

from dataclasses import asdict
from typing import Any

import numpy as np

from workbench.certificates.plot_style import bar_width, extent, level_look, looks, thinned, ticks
from workbench.physics import Real
from workbench.procedures.evaluation import Plot


class _Ruler:
    def __init__(self, plot: Plot, vertical: bool) -> None:
        self.axis, self.vertical = plot.y if vertical else plot.x, vertical
        self.low, self.high = extent(plot, vertical)

    def _share(self, position: Real) -> Real:
        share = (position - self.low) / (self.high - self.low)
        return np.round(np.clip(1 - share if self.vertical else share, 0, 1), 4).tolist()

    def __call__(self, values: Real) -> Real:
        return self._share(self.axis.position(values))

    def layout(self) -> dict[str, Any]:
        marks = [(self._share(at), label) for at, label in ticks(self.axis, self.low, self.high)]
        return {"label": self.axis.heading, "ticks": marks}


def plot_layout(plot: Plot) -> dict[str, Any]:
    across, up = _Ruler(plot, False), _Ruler(plot, True)
    shapes = []
    for series, look in zip(plot.series, looks(plot), strict=True):
        kept = thinned(series.x, series.y, 400)
        x, y = series.x[kept], series.y[kept]
        shape = asdict(look) | {"label": series.label, "style": series.style, "errors": []}
        shape["points"] = list(zip(across(x), up(y), strict=True))
        if series.error is not None:
            error = series.error[kept]
            shape["errors"] = list(zip(across(x), up(y + error), up(y - error), strict=True))
        if series.style == "bars":
            shape["width"] = bar_width(x) / (across.high - across.low)
        shapes.append(shape)
    levels = [
        asdict(level_look(level.style))
        | asdict(level)
        | {"values": sorted((across if level.vertical else up)(level.values))}
        for level in plot.levels
    ]
    return {"title": plot.title, "x": across.layout(), "y": up.layout(), "series": shapes, "levels": levels}
