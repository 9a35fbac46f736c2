import pytest

from workbench.comparison.cropping import cropped
from workbench.procedures.evaluation import Axis, Plot, series


def test_lines_end_at_the_edges_and_no_point_is_made_up():
    line = series("Line", "line", [0, 4, 10], [0, 8, 20], [1, 1, 4])
    points, far = series("Points", "points", [1, 5, 9], [2, 3, 4]), series("Far", "line", [8, 9], 1)
    line, points = cropped(Plot("", Axis("x"), Axis("y"), (line, points, far)), 3, 6).series
    assert (line.x.tolist(), line.y.tolist(), line.error.tolist()) == ([3, 4, 6], [6, 8, 12], [1, 1, 2])
    assert (points.x.tolist(), points.y.tolist()) == ([5], [3])


def test_on_log_axes_a_straight_line_stays_straight_and_is_not_extended():
    squares = series("Squares", "line", [1, 100], [1, 10_000])
    (line,) = cropped(Plot("", Axis("x", log=True), Axis("y", log=True), (squares,)), 1, 3).series
    assert [*line.x, *line.y] == pytest.approx([10, 100, 100, 10_000])
