"""The declaration of a procedure, which drives the form, the files and the certificate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from workbench.procedures.evaluation import Evaluation
from workbench.procedures.fields import Choice, Field
from workbench.procedures.job import Job, is_blank
from workbench.procedures.particulars import PARTICULARS, TITLE

if TYPE_CHECKING:
    from workbench.procedures.sheet import Sheet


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

    @cached_property
    def fields(self) -> dict[str, Field]:
        """Every input by name, the particulars included. A procedure may declare its own form of a particular."""
        own = {field.name: field for field in self.inputs}
        return own | {field.name: field for field in (TITLE, *PARTICULARS) if field.name not in own}

    def applies(self, field: Field, job: Job) -> bool:
        """Whether the job's choices call for this field."""
        if not field.when:
            return True
        choice = self.fields[field.when[0]]
        assert isinstance(choice, Choice)
        entry = job.inputs.get(choice.name)
        chosen = choice.default if is_blank(entry) else entry
        return str(chosen).strip().lower() in field.when[1:] and self.applies(choice, job)
