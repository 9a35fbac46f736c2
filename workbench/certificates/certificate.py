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
SIGNED_STATEMENT = "The PDF file is signed electronically with the laboratory's key; a print is a copy."
RULE_STATEMENTS = {
    "simple": "The result is compared with the limits without regard to its uncertainty (ILAC G8).",
    "guard-band": "A result within U of a limit is a conditional pass or a conditional fail (ILAC G8).",
}

_IDENTIFYING = ("item", "serial", "condition", "customer", "customer_contact", "received", "performed")
_CONDITIONS = ("ambient_temperature", "standards")

Particular = tuple[str, str | None]  # label and text; None where a required item is not stated


class CertificateError(Refusal):
    """The certificate cannot be made."""


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    address: str = ""
    logo: bytes = b""  # PNG
    paper: str = "a4"
    country: str = ""  # ISO 3166, for the DCC


@dataclass(frozen=True)
class Issue:
    number: str
    date: str
    replaces: str = ""  # a number
    reason: str = ""  # for replacing it
    waived: str = ""  # what the approver let pass, and why
    signed: bool = False


@dataclass(frozen=True)
class Certificate:
    job: Job
    evaluation: Evaluation
    letterhead: Letterhead = Letterhead()
    issue: Issue | None = None

    @property
    def procedure(self) -> Procedure:
        return find_procedure(self.job.procedure)

    @property
    def number(self) -> str:
        """A draft is numbered by its content, so that pages of two drafts cannot be mixed up."""
        if self.issue:
            return self.issue.number
        content = json.dumps(job_document(self.job), sort_keys=True).encode()
        return f"DRAFT-{hashlib.sha256(content).hexdigest()[:8].upper()}"

    @property
    def for_customer(self) -> bool:
        """Other documents are the lab's own, and leave out what was not entered."""
        return self.procedure.document in ("Calibration certificate", "Test report")

    @property
    def required(self) -> tuple[str, ...]:
        """The inputs without which it is not issued."""
        return ("operator", *self.procedure.needed_to_issue, *(_IDENTIFYING + _CONDITIONS) * self.for_customer)

    def _rows(self, *names: str) -> list[Particular]:
        inputs, fields = self.evaluation.inputs, self.procedure.fields
        return [(fields[name].label, inputs.get(name)) for name in names if name in inputs or name in self.required]

    def notices(self) -> list[str]:
        """What a reader must know before anything else."""
        if not (issue := self.issue):
            return ["DRAFT: not issued, and not valid until it is."]
        replacing = f"This document replaces No. {issue.replaces}. Reason: {issue.reason}" * bool(issue.replaces)
        return list(filter(None, (replacing, issue.waived and f"Issued by the approver's decision. {issue.waived}")))

    def remarks(self) -> list[str]:
        return [*self.evaluation.remarks, *filter(None, [self.evaluation.inputs.get("remarks")])]

    def statements(self) -> list[str]:
        uncertain, signed = any(result.u for result in self.evaluation.results), bool(self.issue and self.issue.signed)
        return [COVERAGE_STATEMENT] * uncertain + [SCOPE_STATEMENT] * self.for_customer + [SIGNED_STATEMENT] * signed

    def identification(self) -> list[Particular]:
        rows = self._rows(*_IDENTIFYING, "recalibration")
        place = self.evaluation.inputs.get("place") or (self.letterhead.address and "The laboratory's address")
        if self.for_customer or "place" in self.evaluation.inputs:
            rows.append(("Place of work", place or None))
        return [*rows, ("Date of issue", self.issue.date if self.issue else "Not issued")]

    def circumstances(self) -> list[Particular]:
        inputs = self.evaluation.inputs
        ambient = ("ambient_temperature", "ambient_humidity", "ambient_pressure")
        rows = self._rows(*ambient, "standards", "traceability")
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
        fields, inputs = self.procedure.fields, self.evaluation.inputs
        rows = [(fields[name].label, inputs.get(name)) for name in ("operator", "approver")]
        return rows if self.procedure.document != "Report" or any(name for _, name in rows) else []
