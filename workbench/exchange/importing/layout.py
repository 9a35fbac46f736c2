"""Finding the table in a file: its sheet or delimiter, its row of headings, and which column is which."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.exchange.importing.choices import Choices, Question
from workbench.exchange.importing.headings import match, plain_words, unit_for, written_unit
from workbench.exchange.importing.sheets import Row, Sheet
from workbench.procedures.fields import Field, Number
from workbench.refusal import Refusal

_NUMERIC = re.compile(r"\s*[-+−]?[.,]?\d[\d\s.,:'’/eET+-]*")


def is_empty(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _is_number(cell: object) -> bool:
    return not is_empty(cell) and (not isinstance(cell, str) or bool(_NUMERIC.fullmatch(cell)))


def width_of(row: Row) -> int:
    return next((place for place in range(len(row), 0, -1) if not is_empty(row[place - 1])), 0)


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    headings: tuple[str, ...]  # empty texts where the file has none
    start: int  # the index of the first row below them
    score: tuple[int, ...]

    def title(self, place: int) -> str:
        return f"“{self.headings[place]}”" if self.headings[place] else f"column {place + 1}"


def _recognised(row: Row, fields: Sequence[Field], choices: Choices) -> int:
    named = {plain_words(heading) for heading in choices.columns.values() if not heading.isdigit()} - {""}
    texts = [cell for cell in row[:100] if isinstance(cell, str) and cell.strip() and not _is_number(cell)]
    return sum(
        plain_words(text) in named or any((m := match(text, f)) and m.unit is not None for f in fields)
        for text in texts
    )


def _is_units(row: Row, fields: Sequence[Field]) -> bool:
    cells = [cell.strip("()[] ") for cell in row if isinstance(cell, str) and cell.strip("()[]-– ")]
    numbers = [field for field in fields if isinstance(field, Number)]
    dashes = width_of(row) > 1 and not cells
    return not any(map(_is_number, row)) and (dashes or any(unit_for(cell, f) for cell in cells for f in numbers))


def _layout_of(sheet: Sheet, fields: Sequence[Field], choices: Choices) -> Layout:
    head = sheet.head
    filled = [index for index, row in enumerate(head) if width_of(row)]
    numeric = [index for index in filled if any(map(_is_number, head[index]))]
    counts = {index: (_recognised(head[index], fields, choices), index not in numeric) for index in filled}
    best = max(counts.values(), default=(0, False))
    if best[0]:  # of several such rows, as a title may be, the last before the numbers
        first = next(index for index in filled if counts[index] == best)
        end = next((index for index in numeric if index > first), len(head))
        above = [index for index in filled if first <= index < end and counts[index] == best]
    else:
        above = [index for index in filled if numeric and index < numeric[0]]
    start = above[-1] + 1 if above else 0
    headings = [" ".join(str(cell).split()) for cell in head[start - 1][: width_of(head[start - 1])]] if start else []
    if start and start < len(head) and _is_units(head[start], fields):
        units = [str(cell).strip("()[] ") for cell in head[start]] + [""] * len(headings)
        headings, start = [f"{h} [{unit}]" if unit else h for h, unit in zip(headings, units, strict=False)], start + 1
    widths = [width_of(head[index]) for index in filled if index >= start]
    width = len(headings) or max(widths, default=0)
    fits = bool(widths) and max(widths) <= width
    numbers = any(index >= start for index in numeric)
    # Where no heading is known, a delimiter that splits every row alike is the file's.
    regular = not best[0] and width > 1 and set(widths) == {width} and not (sheet.delimiter == "," and not start)
    if sheet.delimiter.isspace() and sheet.delimiter != "\t" and widths[:1] != [width]:
        return Layout(sheet, (), 0, ())  # these spaces are inside the cells
    return Layout(sheet, tuple(headings or [""] * width), start, (best[0], numbers, fits, regular))


def find_layout(sheets: Sequence[Sheet], fields: Sequence[Field], choices: Choices) -> Layout:
    if (wanted := choices.answers.get("sheet")) and any(sheet.name for sheet in sheets):
        names = ", ".join(sheet.name for sheet in sheets)
        if not (sheets := [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]):
            raise Question("sheet", f"has no sheet “{wanted}”, only {names}")
    layouts = [layout for sheet in sheets if (layout := _layout_of(sheet, fields, choices)).headings]
    if not layouts:
        for sheet in sheets:
            sheet.rows  # noqa: B018 - a broken quotation is reported as such
        raise Refusal("is empty")
    best = max(layouts, key=lambda layout: layout.score)
    if best.sheet.name and len(rivals := [each.sheet.name for each in layouts if each.score[:2] == best.score[:2]]) > 1:
        raise Question("sheet", f"has readings on several sheets: {', '.join(rivals)}")
    return best


def _chosen_place(layout: Layout, heading: str) -> int:
    if heading.isdigit() and 0 < int(heading) <= len(layout.headings):
        return int(heading) - 1
    places = [place for place, each in enumerate(layout.headings) if plain_words(each) == plain_words(heading)]
    if len(places) != 1:
        raise Question("map", f"has {len(places)} columns “{heading}”; its headings are {', '.join(layout.headings)}")
    return places[0]


def map_columns(layout: Layout, fields: Sequence[Field], choices: Choices) -> dict[str, int]:
    """Each field's place in the file, where it has one."""
    places = {name: _chosen_place(layout, heading) for name, heading in choices.columns.items() if heading}
    found = [
        (found.unit is None, found.rank, order, place)
        for order, field in enumerate(fields)
        for place, heading in enumerate(layout.headings)
        if field.name not in choices.columns and (found := match(heading, field))
    ]
    for misfit, rank, order, place in sorted(found):
        if fields[order].name not in places and place not in places.values():
            twins = [p for *same, p in found if same == [misfit, rank, order] and p not in places.values()]
            if len(twins) > 1:
                both = " and ".join(f"{layout.title(twin)} (column {twin + 1})" for twin in twins)
                raise Question("map", f"{both} could each be {fields[order].name}")
            places[fields[order].name] = place
    needed = [field for field in fields if field.required]
    if not places and not choices.columns and layout.headings == ("",) and len(needed) == 1:
        places[needed[0].name] = 0
    return places


def unit_of(layout: Layout, place: int, field: Field, choices: Choices) -> str:
    heading = layout.headings[place]
    written = choices.units.get(field.name) or (
        m.written_unit if (m := match(heading, field)) else written_unit(heading)
    )
    if (unit := unit_for(written, field)) is None:
        raise Question("map", f"the unit “{written}” of {layout.title(place)} does not fit {field.name}")
    return unit
