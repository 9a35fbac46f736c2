"""Jobs in the lab's database."""

import json
import uuid
from dataclasses import dataclass, field, replace

from sqlalchemy import insert, select, update

from workbench.exchange.job_file import job_document, job_from_document
from workbench.procedures.job import Job
from workbench.records.errors import Conflict, LabError
from workbench.records.lab import Lab, now
from workbench.records.schema import jobs


@dataclass(frozen=True)
class Draft:
    job: Job
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    revision: int = 0  # not saved yet


@dataclass(frozen=True)
class Listing:
    id: str
    procedure: str
    title: str
    updated: str


def describe(job: Job) -> str:
    parts = (" ".join(str(job.inputs.get(name, "")).split()) for name in ("title", "item", "serial", "customer"))
    return " · ".join(filter(None, parts))


def save_draft(lab: Lab, draft: Draft) -> Draft:
    """Store the draft, and return it with its new revision. Raises Conflict rather than overwrite."""
    saved = replace(draft, revision=draft.revision + 1)
    row = {
        "procedure": draft.job.procedure,
        "title": describe(draft.job),
        "body": json.dumps(job_document(draft.job)),
        "revision": saved.revision,
        "updated": now(),
    }
    with lab.writing() as connection:
        if not draft.revision:
            connection.execute(insert(jobs).values(id=draft.id, **row))
        else:
            unchanged = update(jobs).where(jobs.c.id == draft.id, jobs.c.revision == draft.revision)
            if not connection.execute(unchanged.values(row)).rowcount:
                raise Conflict("This draft was changed in another window since it was opened here.")
    return saved


def load_draft(lab: Lab, draft_id: str) -> Draft:
    with lab.reading() as connection:
        row = connection.execute(select(jobs.c.body, jobs.c.revision).where(jobs.c.id == draft_id)).first()
    if row is None:
        raise LabError(f"{lab.name}: there is no job {draft_id}")
    return Draft(job_from_document(json.loads(row.body)), draft_id, row.revision)


def list_drafts(lab: Lab, containing: str = "", most: int = 500) -> list[Listing]:
    """The latest first."""
    query = select(jobs.c.id, jobs.c.procedure, jobs.c.title, jobs.c.updated)
    for word in containing.split():
        query = query.where((jobs.c.title + jobs.c.procedure).icontains(word, autoescape=True))
    with lab.reading() as connection:
        return [Listing(*row) for row in connection.execute(query.order_by(jobs.c.updated.desc()).limit(most))]
