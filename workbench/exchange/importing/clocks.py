"""Columns of durations such as 3:03.8, and of dates and clock times."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from workbench.exchange.importing.choices import Question
from workbench.exchange.importing.headings import vocabulary
from workbench.refusal import Refusal

_CLOCK = re.compile(r"(\d{1,4}):(\d\d?)(?::(\d\d))?(?:[.,](\d+))?(?: ?([ap])\.?m\.?| ?uhr)?", re.ASCII)
_ZONE = re.compile(r"(?<=\d) ?(z|utc|[+-]\d\d:?\d\d)$")
_DAY = 86400


def _text(cell: Any) -> str:
    """A workbook's time as h:mm:ss."""
    if isinstance(cell, datetime.datetime) and cell.year < 1905:  # a duration that the spreadsheet shows as a date
        cell = (
            cell - datetime.datetime(cell.year, 1, 1) if cell.year == 1904 else cell - datetime.datetime(1899, 12, 31)
        )
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).casefold().split())


def has_clock(cells: Sequence[Any]) -> bool:
    if isinstance(cells, np.ndarray):
        return False
    try:
        return ":" in "".join(cells)
    except TypeError:
        return any(":" in str(cell) or isinstance(cell, datetime.date) for cell in cells)


def _seconds(clock: re.Match[str], two_parts: str) -> float | None:
    first, second, third, fraction = int(clock[1]), int(clock[2]), int(clock[3] or 0), float(f"0.{clock[4] or 0}")
    if max(second, third) > 59 or len(clock[2]) < 2 or (clock[5] and not 0 < first < 13):
        return None
    if clock[3] is None and (clock[4] or two_parts == "m:ss"):
        return round(60 * first + second + fraction, 6)
    hours = first % 12 + 12 * (clock[5] == "p") if clock[5] else first
    return round(3600 * hours + 60 * second + third + fraction, 6)


def durations(cells: Sequence[Any], lines: Sequence[int], unit: str, answer: str) -> list[float | None]:
    """In seconds; None for a cell that is not one. `unit` is the column's, or one of CLOCK_UNITS."""
    clocks = [_CLOCK.fullmatch(_text(cell)) for cell in cells]
    found = [(line, clock) for line, clock in zip(lines, clocks, strict=True) if clock]
    meaning = answer or (unit if unit in ("h:mm", "m:ss") else "")
    for line, clock in found:
        if not meaning and unit not in ("s", "h") and clock[3] is None and not clock[4]:
            raise Question("clock", f"line {line}: “{clock[0]}” could be hours and minutes, or minutes and seconds")
    # A spreadsheet takes a typed 3:03 for three hours.
    if (
        unit in ("s", "m:ss")
        and found
        and all(c[3] == "00" and not int(c[4] or 0) for _, c in found)
        and any(int(c[1]) for _, c in found)
    ):
        if not meaning:
            raise Question("clock", f"line {found[0][0]}: “{found[0][1][0]}” is hours, but may be meant as minutes")
        if meaning == "m:ss":
            return [clock and (_seconds(clock, "") or 0) / 60 for clock in clocks]
    return [clock and _seconds(clock, meaning or ("h:mm" if unit == "h" else "m:ss")) for clock in clocks]


def _date(text: str, order: str) -> datetime.date:
    """Raises ValueError."""
    words = re.findall(r"\d+|[^\W\d]{3,}", text)
    months = [n for word in words for n, stems in enumerate(vocabulary()["months"], 1) if word.startswith(tuple(stems))]
    numbers = [word for word in words if word.isdigit()]
    if months and len(numbers) == 2:
        day, year = sorted(numbers, key=len) if len(numbers[0]) == 4 else numbers
        month = str(months[-1])
    elif len(numbers) == 3 and len(numbers[0]) == 4:
        year, month, day = numbers
    elif order == "mdy" and "." not in text:
        month, day, year = numbers
    else:
        day, month, year = numbers
    return datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))


def _moment(text: str, order: str, zone: datetime.tzinfo) -> tuple[float, bool]:
    """Seconds since 1970 or since midnight, and whether there is a date. Raises ValueError."""
    if (offset := _ZONE.search(text)) and ":" in text[: offset.start()]:
        text = text[: offset.start()]
        zone = (
            datetime.datetime.fromisoformat(f"2000-01-01T00:00{offset[1].replace('utc', 'z').upper()}").tzinfo or zone
        )
    clock = _CLOCK.search(text)
    if (seconds := _seconds(clock, "h:mm") if clock else 0.0) is None or (clock and text[clock.end() :].strip()):
        raise ValueError
    if clock and not text[: clock.start()].strip():
        return seconds, False
    day = _date(text[: clock.start()] if clock else text, order)
    return datetime.datetime.combine(day, datetime.time(), zone).timestamp() + seconds, True


def _since(texts: Sequence[str], order: str, start: datetime.datetime | None) -> list[float] | int:
    """Seconds since the start, or the index of the first text that cannot be read."""
    moments = []
    for index, text in enumerate(texts):
        try:
            moments.append(_moment(text, order, (start and start.tzinfo) or datetime.UTC))
        except (ValueError, OverflowError):
            return index
        if moments[-1][1] != moments[0][1]:
            return index
    seconds, dated = [second for second, _ in moments], moments[0][1]
    zero = (
        seconds[0]
        if not start
        else start.timestamp()
        if dated
        else 3600 * start.hour + 60 * start.minute + start.second
    )
    since, days = [], 0
    for before, now in pairwise([zero, *seconds]):
        days += not dated and before - now > _DAY / 2  # midnight has passed
        since.append(round(now + days * _DAY - zero, 6))
    return since


def elapsed(
    cells: Sequence[Any],
    dates: Sequence[Any] | None,
    lines: Sequence[int],
    answer: str,
    start: datetime.datetime | None,
) -> list[float]:
    """Seconds since the start, or else since the first row, from clock times with or without dates."""
    texts = [_text(cell) for cell in cells]
    if dates and all(_CLOCK.fullmatch(text) for text in texts) and all(map(str, dates)):
        texts = [f"{_text(date).removesuffix(' 00:00:00')} {text}" for date, text in zip(dates, texts, strict=True)]
    outcomes = [_since(texts, order, start) for order in ([answer] if answer else ["dmy", "mdy"])]
    readable = [outcome for outcome in outcomes if isinstance(outcome, list)]
    if not readable:
        index = max(outcome for outcome in outcomes if isinstance(outcome, int))
        raise Refusal(f"line {lines[index]}: “{texts[index]}” is not a date and time like the others")
    if readable[0] != readable[-1]:
        raise Question("dates", f"line {lines[0]}: “{texts[0]}” could have the day or the month first")
    return readable[0]
