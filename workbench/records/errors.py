"""What can go wrong with a lab's database. Apart from it, so that naming them does not load SQLAlchemy."""

from workbench.refusal import Refusal


class LabError(Refusal):
    """The lab's database cannot be opened, read or written, or refuses the change."""


class Conflict(LabError):
    """Someone else has saved the draft since it was opened here."""
