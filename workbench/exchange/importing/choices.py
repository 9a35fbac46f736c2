"""What a file leaves open, and the user's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.refusal import Refusal

QUESTIONS = {
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "dates": ("Dates", {"dmy": "Day first", "mdy": "Month first"}),
    "clock": ("3:05 means", {"h:mm": "Hours and minutes", "m:ss": "Minutes and seconds"}),
    "percent": ("Percent cells", {"formatted": "Formatted as percent", "plain": "Plain numbers"}),
}


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, str] = field(default_factory=dict)  # each with a heading or a number; "" leaves it out
    units: Mapping[str, str] = field(default_factory=dict)  # by column, in place of the heading's
    answers: Mapping[str, str] = field(default_factory=dict)  # to QUESTIONS, and "sheet"


class Question(Refusal):
    """The file can be read in more than one way. `topic` is "map", "sheet" or one of QUESTIONS."""

    def __init__(self, topic: str, message: str) -> None:
        super().__init__(message)
        self.topic = topic
