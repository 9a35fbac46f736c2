"""The lab's settings, kept in its database."""

import base64
import json
from dataclasses import asdict
from typing import Any

from sqlalchemy import delete, insert, select

from workbench.certificates.certificate import Letterhead
from workbench.procedures.fields import Group
from workbench.procedures.job import Job
from workbench.procedures.registry import find_procedure
from workbench.records.lab import Lab
from workbench.records.schema import settings

_OF_THE_LAB = ("standards", "traceability", "place", "gravity", "latitude", "height")
_OF_ONE_JOB = ("certified_viscosity", "nominal_temperature", "temperature_coefficient")


def read_setting(lab: Lab, name: str, default: Any = None) -> Any:
    with lab.reading() as connection:
        value = connection.scalar(select(settings.c.value).where(settings.c.name == name))
    return default if value is None else json.loads(value)


def write_setting(lab: Lab, name: str, value: Any) -> None:
    with lab.writing() as connection:
        connection.execute(delete(settings).where(settings.c.name == name))
        connection.execute(insert(settings).values(name=name, value=json.dumps(value)))


def load_letterhead(lab: Lab) -> Letterhead:
    stored = read_setting(lab, "letterhead", {})
    return Letterhead(**stored | {"logo": base64.b64decode(stored.get("logo", ""))})


def save_letterhead(lab: Lab, letterhead: Letterhead) -> None:
    write_setting(lab, "letterhead", asdict(letterhead) | {"logo": base64.b64encode(letterhead.logo).decode()})


def save_defaults(lab: Lab, job: Job) -> None:
    """Keep the job's influences, limits and standards for the procedure's new jobs, and no measured value."""
    fields = find_procedure(job.procedure).fields
    kept = {
        name: entry
        for name, entry in job.inputs.items()
        if (fields[name].group in (Group.INFLUENCES, Group.LIMITS) and name not in _OF_ONE_JOB) or name in _OF_THE_LAB
    }
    write_setting(lab, f"defaults/{job.procedure}", kept)


def new_job(lab: Lab, procedure: str) -> Job:
    """The lab's defaults are copied in, so that the job gives the same result in any lab."""
    return Job(procedure, read_setting(lab, f"defaults/{procedure}", {}))
