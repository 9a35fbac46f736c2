"""What a certificate states (after ISO/IEC 17025, 7.8), apart from how it is laid out."""

import hashlib
import json
from dataclasses import dataclass

from workbench.exchange.job_file import job_document
from workbench.procedures.evaluation import Evaluation
from workbench.procedures.job import Job
from workbench.procedures.procedure import Procedure
from workbench.procedures.registry import find_procedure
from workbench.refusal import Refusal

PAPERS = {"a4": "A4", "us-letter": "US Letter"}

COVERAGE_STATEMENT = (
    "The figure after ± is the expanded uncertainty U: the standard uncertainty, evaluated after JCGM 100 (GUM), "
    "times the coverage factor k, which is Student's factor for a coverage probability of 95.45 %."
)
SCOPE_STATEMENT = (
    "The results apply only to the item named here, as it was at the time of the work. "
    "This document may be reproduced only in full."
)
RULE_STATEMENTS = {
    "simple": "The result is compared with the limits without regard to its uncertainty (ILAC G8).",
    "guard-band": "A result within U of a limit is a conditional pass or a conditional fail (ILAC G8).",
}

Particular = tuple[str, str | None]  # label and text; None where a required item is not stated


class CertificateError(Refusal):
    """The certificate cannot be made."""


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    address: str = ""
    logo: bytes = b""  # PNG
    paper: str = "a4"


@dataclass(frozen=True)
class Certificate:
    job: Job
    evaluation: Evaluation
    letterhead: Letterhead = Letterhead()

    @property
    def procedure(self) -> Procedure:
        return find_procedure(self.job.procedure)

    @property
    def number(self) -> str:
        """A draft is numbered by its content, so that pages of two drafts cannot be mixed up."""
        content = json.dumps(job_document(self.job), sort_keys=True).encode()
        return f"DRAFT-{hashlib.sha256(content).hexdigest()[:8].upper()}"

    @property
    def for_customer(self) -> bool:
        """Other documents are the lab's own, and leave out what was not entered."""
        return self.procedure.document in ("Calibration certificate", "Test report")

    def _rows(self, *names: str, required: tuple[str, ...] = ()) -> list[Particular]:
        inputs, fields = self.evaluation.inputs, self.procedure.fields
        wanted = required if self.for_customer else ()
        return [(fields[name].label, inputs.get(name)) for name in names if name in inputs or name in wanted]

    def identification(self) -> list[Particular]:
        required = ("item", "serial", "condition", "customer", "customer_contact", "received", "performed")
        rows = self._rows(*required, "recalibration", required=required)
        place = self.evaluation.inputs.get("place") or (self.letterhead.address and "The laboratory's address")
        if self.for_customer or "place" in self.evaluation.inputs:
            rows.append(("Place of work", place or None))
        return [*rows, ("Date of issue", "Not issued")]

    def circumstances(self) -> list[Particular]:
        inputs = self.evaluation.inputs
        ambient = ("ambient_temperature", "ambient_humidity", "ambient_pressure")
        rows = self._rows(*ambient, "standards", "traceability", required=("ambient_temperature", "standards"))
        if self.for_customer and "traceability" not in inputs:
            usual = "The results are traceable to the SI through the standards listed and their certificates."
            rows.append(("Traceability", usual if "standards" in inputs else None))
        for name in ("deviations", "customer_data"):
            if name in inputs or self.for_customer:
                rows.append((self.procedure.fields[name].label, inputs.get(name, "None")))
        return rows

    def adjustment(self) -> list[Particular]:
        return self._rows("adjustment", "as_found")

    def signatures(self) -> list[Particular]:
        return self._rows("operator", "approver", required=("operator", "approver"))
