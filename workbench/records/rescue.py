"""Work that the lab's database could not take waits in job files, which outlive the program."""

import contextlib
import hashlib
from pathlib import Path

from workbench.exchange.job_file import load_job, save_job
from workbench.procedures.job import Job
from workbench.records.drafts import Draft, save_draft
from workbench.records.folders import data_folder
from workbench.records.lab import Lab
from workbench.refusal import Refusal


def _folder(lab: Lab) -> Path:
    return data_folder() / "unsaved" / hashlib.sha256(lab.name.encode()).hexdigest()[:12]


def set_aside(lab: Lab, key: str, job: Job) -> None:
    with contextlib.suppress(OSError, Refusal):  # on a full disk the window's copy is the only one, as it says
        _folder(lab).mkdir(parents=True, exist_ok=True)
        save_job(job, _folder(lab) / f"{key}.toml")


def forget(lab: Lab, key: str) -> None:
    (_folder(lab) / f"{key}.toml").unlink(missing_ok=True)


def recover(lab: Lab) -> list[Draft]:
    """Each becomes a draft of its own: the original may have changed at another bench."""
    drafts = []
    for path in sorted(_folder(lab).glob("*.toml")):
        with contextlib.suppress(Refusal):  # it stays for the next start
            drafts.append(save_draft(lab, Draft(load_job(path))))
            path.unlink()
    return drafts
