import csv

import openpyxl
import pytest
from pytest import approx
from support import example

from workbench.exchange.export import write_tables
from workbench.procedures.evaluation import Table, column

TEXTS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "Öl"]
TABLE = Table(
    "A/B: [x]", (column("=Name", "", TEXTS), column("Value", "mm2/s", [-1.23456789, 2, None, 4, 5], places=1))
)


def test_text_stays_text_in_a_workbook(tmp_path):
    write_tables([TABLE], tmp_path / "out.xlsx")
    names, values = openpyxl.load_workbook(tmp_path / "out.xlsx").active.columns
    assert [(cell.value, cell.data_type) for cell in names] == [(text, "s") for text in ["=Name", *TEXTS]]
    assert [cell.value for cell in values][:2] == ["Value (mm²/s)", -1.23456789]


def test_text_stays_text_in_csv(tmp_path):
    write_tables([TABLE], tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows] == ["'=Name", "'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "Öl"]
    assert rows[1][1] == "-1.23456789"


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_floats_tables_are_exported(run, tmp_path, ending):
    path = tmp_path / f"float.{ending}"
    assert run("evaluate", example("hydrometer-calibration.1947"), "--export", path)[0] == 0
    if ending == "csv":
        rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    else:
        rows = [list(row) for sheet in openpyxl.load_workbook(path) for row in sheet.values]
    unloaded = rows[rows.index(["Load (g)", "Density (kg/m³)", "Specific gravity"]) + 1]
    assert float(unloaded[2]) == approx(1)
    assert any("Temperature (°C)" in row for row in rows)
