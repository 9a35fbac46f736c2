"""Tables as CSV or XLSX, with unrounded numbers. Text stays text: no spreadsheet takes it for a formula."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from workbench.exchange.files import FileError, write_whole
from workbench.metrology.budget import Result
from workbench.metrology.units import shown
from workbench.procedures.evaluation import STATUS_WORDS, Evaluation, Table, column


def _budget(result: Result) -> Table:
    lines = result.budget
    return Table(
        f"Budget, {result.label}",
        (
            column("Source", "", (line.label + " (default)" * line.default for line in lines)),
            column("Estimate", "", (line.value for line in lines)),
            column("u", "", (line.u for line in lines)),
            column("Unit", "", (shown(line.unit) for line in lines)),
            column("Distribution", "", (line.distribution for line in lines)),
            column("dof", "", (line.dof for line in lines)),
            column("Sensitivity", "", (line.sensitivity for line in lines)),
            column("Contribution", result.unit, (line.contribution for line in lines)),
        ),
    )


def all_tables(evaluation: Evaluation) -> list[Table]:
    results, checks = evaluation.results, evaluation.checks
    stated = (
        column("Result", "", (result.label for result in results)),
        column("Value", "", (result.value for result in results)),
        column("U", "", (result.u and result.expanded for result in results)),
        column("Unit", "", (shown(result.unit) for result in results)),
        column("k", "", (result.u and result.k for result in results)),
        column("As stated", "", (result.text for result in results)),
    )
    checked = (
        column("Status", "", (STATUS_WORDS[c.status] for c in checks)),
        column("Check", "", (c.message for c in checks)),
    )
    budgets = (_budget(result) for result in results if result.budget)
    tables = (evaluation.readings, Table("Results", stated), Table("Checks", checked), *evaluation.tables, *budgets)
    return [table for table in tables if table.row_count]


def _rows(table: Table) -> Iterator[Sequence[float | str | None]]:
    yield [each.heading for each in table.columns]
    for row in zip(*(each.values for each in table.columns), strict=True):
        yield ["∞" if cell == math.inf else cell for cell in row]
    if table.note:
        yield from ([], [table.note])


def _csv(tables: Sequence[Table]) -> bytes:
    """CSV has no types, so text that starts like a formula gets the apostrophe that spreadsheets use."""
    text = io.StringIO()
    writer = csv.writer(text)
    for table in tables:
        rows = list(_rows(table))
        for row in ([table.title], *rows, []) if len(tables) > 1 else rows:
            writer.writerow(f"'{c}" if isinstance(c, str) and re.match(r"\s*[=+@-]", c) else c for c in row)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8


def _xlsx(tables: Sequence[Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book, content = Workbook(write_only=True), io.BytesIO()
    for number, table in enumerate(tables, 1):
        title = re.sub(r"[][\\/*?:'\x00-\x1f]", " ", f"{number} {table.title}" if len(tables) > 1 else table.title)
        sheet = book.create_sheet(title[:31])
        for place, each in enumerate(table.columns, 1):
            longest = max(len(each.heading), *(len(str(cell)) for cell in (*each.values[:50], "")))
            sheet.column_dimensions[get_column_letter(place)].width = min(longest, 60) + 2
        for row in _rows(table):
            cells: list[object] = list(row)
            for place, text in enumerate(row):
                if isinstance(text, str):
                    cells[place] = cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
                    cell.data_type = "s"
            sheet.append(cells)
    book.save(content)
    return content.getvalue()


def write_tables(tables: Sequence[Table], path: Path) -> None:
    """A workbook gets a sheet for each table; a CSV file has them one below the other."""
    if not (writer := {".csv": _csv, ".xlsx": _xlsx}.get(path.suffix.lower())):
        raise FileError(path, "must end in .csv or .xlsx")
    if writer is _xlsx and any(table.row_count > 1_048_570 for table in tables):
        raise FileError(path, "would have more rows than a workbook holds; export it as CSV")
    write_whole(path, writer(tables))
