"""The declaration of a procedure, which drives the form, the files and the certificate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from workbench.procedures.equipment import ITEM, USES
from workbench.procedures.evaluation import EXCLUDED_BECAUSE, Evaluation
from workbench.procedures.fields import Field, Text, applies
from workbench.procedures.job import EXCLUDED, Job
from workbench.procedures.particulars import PARTICULARS, TITLE

if TYPE_CHECKING:
    from workbench.procedures.sheet import Sheet

EXCLUSION = Text(EXCLUDED, EXCLUDED_BECAUSE, help="A reason here leaves the row out. It stays on the certificate.")


@dataclass(frozen=True)
class Method:
    description: str
    equations: tuple[str, ...]  # here and in the description, letters after _ are a subscript
    source: str


@dataclass(frozen=True, eq=False)
class Procedure:
    name: str
    title: str
    document: Literal["Calibration certificate", "Test report", "Batch record", "Report"]
    method: Method
    inputs: tuple[Field, ...]
    columns: tuple[Field, ...]
    compute: Callable[["Sheet"], Evaluation]
    needs_readings: bool = True
    stopwatch: str = ""  # the column that the stopwatch writes
    item_kind: str = ""  # of the equipment whose register entry an issued result becomes
    needed_to_issue: tuple[str, ...] = ()  # inputs that may be empty while the work goes on

    @cached_property
    def fields(self) -> dict[str, Field]:
        """Every input by name, the particulars included. A procedure may declare its own form of a particular."""
        own = {field.name: field for field in self.inputs}
        return own | {field.name: field for field in (TITLE, *PARTICULARS) if field.name not in own}

    @cached_property
    def roles(self) -> tuple[str, ...]:
        """Those in which a job can have equipment from the register."""
        uses = (role for role, use in USES.items() if use.fills.keys() <= self.fields.keys())
        liquids = ["liquid"] * any(column.name == "liquid" for column in self.columns)
        return (*[ITEM] * bool(self.item_kind), *liquids, *uses, "other")

    def applies(self, field: Field, job: Job) -> bool:
        return applies(field, self.fields, job.inputs)
