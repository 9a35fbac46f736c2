"""A file's rows of cells. The kind of file is told from its content, not its name."""

import contextlib
import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import Any

from workbench.exchange.files import unicode_text
from workbench.refusal import Refusal

MOST_MIB, MOST_UNPACKED_MIB, MOST_ROWS, MOST_CELLS = 200, 500, 2_000_000, 30_000_000
HEAD_ROWS = 200  # in which the headings are looked for
_HEAD_CHARACTERS = 200_000
_ONE_COLUMN, _WIDE_GAPS, _GAPS = "\0", "  ", " "
# In order of preference. One column comes before the comma: "Время, с" over "183,8" is one column.
_DELIMITERS = ("\t", ";", "|", _ONE_COLUMN, ",", _WIDE_GAPS, _GAPS)
Row = Sequence[Any]


@dataclass
class Sheet:
    """One way to see the file: a workbook's sheet, or a text under one encoding and delimiter."""

    load: Callable[[], Iterable[Row]]
    name: str = ""  # a workbook's sheets have one
    delimiter: str = ""
    has_percent_cells: bool = False
    code_page: str = ""  # where the text is not Unicode
    text: str = ""

    @cached_property
    def head(self) -> list[Row]:
        rows: list[Row] = []
        with contextlib.suppress(Refusal):  # if this is the right way to see the file, `rows` says what is wrong
            start = _split(self.text[:_HEAD_CHARACTERS], self.delimiter) if self.text else self.load()
            rows.extend(islice(start, HEAD_ROWS))
        return rows

    @cached_property
    def rows(self) -> list[Row]:
        return list(self.load())

    def text_from(self, row: int) -> str:
        above = islice(io.StringIO(self.text[:_HEAD_CHARACTERS], newline=""), row)
        return self.text[sum(map(len, above)) :].replace("\r\n", "\n")

    @property
    def is_one_column(self) -> bool:
        return self.delimiter == _ONE_COLUMN


def _split(text: str, delimiter: str) -> Iterator[Row]:
    """A quoted cell that spans lines is followed by empty rows, so that a row's number is its line's."""
    lines = io.StringIO(text, newline="")
    if delimiter in (_WIDE_GAPS, _GAPS):
        gap = re.compile(r" {2,}" if delimiter == _WIDE_GAPS else r" +(?![ (\[])")
        yield from (gap.split(line.strip()) for line in lines)
        return
    reader = csv.reader(
        lines, delimiter="\x1f" if delimiter == _ONE_COLUMN else delimiter, strict=True, skipinitialspace=True
    )
    done = 0
    try:
        if '"' not in text:
            yield from reader
        for row in reader:
            yield row
            yield from [()] * (reader.line_num - done - 1)
            done = reader.line_num
    except csv.Error as error:
        raise Refusal(f"line {done + 1}: a quotation mark is not closed, or stands inside a cell ({error})") from None


def _texts(content: bytes) -> dict[str, str]:
    """By code page."""
    try:
        return {"": unicode_text(content)}
    except UnicodeDecodeError:
        if content.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")):
            raise Refusal("is cut short or damaged: its text is not what its byte-order mark says") from None
    # Cyrillic letters come in runs; German's umlauts stand among Latin letters. The headings decide first.
    letters = re.findall(rb"[\xc0-\xff]+", content[:100_000])
    cyrillic = 2 * sum(len(run) for run in letters if len(run) > 2) > sum(map(len, letters))
    pages = ("Windows-1251", "Windows-1252") if cyrillic else ("Windows-1252", "Windows-1251")
    return {page: content.decode(page, "replace") for page in pages}


def text_sheets(text: str, code_page: str = "") -> list[Sheet]:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text or text.lstrip().startswith(("%PDF", "<")):
        raise Refusal("is not a table; save it as CSV, XLSX, XLS or ODS")
    if len(text) > MOST_ROWS and max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise Refusal(f"has more than the limit of {MOST_ROWS:,} rows")
    head = text[:_HEAD_CHARACTERS]
    named = re.match(r'"?sep=(.)"?\r?\n', head)
    delimiters = [named[1]] if named else [each for each in _DELIMITERS if each in head or each == _ONE_COLUMN]
    numbers = [line for line in head.splitlines()[:HEAD_ROWS] if re.match(r"\s*[-+]?\d", line)]
    if not named and numbers and ", " in head and all(re.fullmatch(r"[-+\d\s:]+(,\d+)?\s*", line) for line in numbers):
        delimiters.remove(",")  # a heading with its unit, over numbers with decimal commas
    if len(text) > MOST_CELLS and any(text.count(each) > MOST_CELLS for each in delimiters if each.strip(" ")):
        raise Refusal(f"has more than the limit of {MOST_CELLS:,} cells")
    return [Sheet(partial(_split, text, each), delimiter=each, code_page=code_page, text=text) for each in delimiters]


def _inspect_archive(content: bytes) -> bool:
    """Refuse what would not fit into memory. Returns whether any cell may be formatted as percent."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_MIB << 20:
            raise Refusal(f"unpacks to more than the limit of {MOST_UNPACKED_MIB} MiB")
        percent = False
        for name in archive.namelist():
            if name.endswith(".xml"):
                xml = archive.read(name)
                percent |= bool(re.search(rb'<xf [^>]*numFmtId="(9|10)"|formatCode="[^"]*%|type="percentage"', xml))
                letters = {b"A", *re.findall(rb' r="([A-Z]+)\d', xml)}
                width = max(sum((c - 64) * 26**n for n, c in enumerate(reversed(each))) for each in letters)
                width = max([width, *map(int, re.findall(rb'columns-repeated="(\d+)"[^>]*value-type', xml))])
                filled = re.findall(rb'row [^>]*?\br="(\d+)"|rows-repeated="(\d+)"[^>]*>\s*<[^>]*value-type', xml)
                height = max((int(last or repeated) for last, repeated in filled), default=1)
                if width * height > MOST_CELLS or height > MOST_ROWS:
                    raise Refusal(f"spans more than the limit of {MOST_CELLS:,} cells; delete stray cells far out")
    return percent


def _workbook_sheets(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        percent = _inspect_archive(content) if content.startswith(b"PK") else True  # of an XLS file we cannot tell
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        rows = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise Refusal(f"is damaged, locked with a password, or no workbook ({error})") from error
    return [Sheet(each.__iter__, name, has_percent_cells=percent) for name, each in rows.items() if each]


def sheets_in(content: bytes) -> list[Sheet]:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook_sheets(content)
    return [sheet for page, text in _texts(content).items() for sheet in text_sheets(text, page)]
