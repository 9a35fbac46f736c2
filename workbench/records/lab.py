"""A lab's database, brought up to this release's format."""

import getpass
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from workbench.records.audit import Ledger
from workbench.records.database import Database
from workbench.records.errors import LabError
from workbench.records.folders import Place, is_url
from workbench.records.schema import REVISION
from workbench.records.versions import backup_path, migrate, revision_of, write_backup


def _login() -> str:
    try:
        return f"{getpass.getuser()}@{platform.node()}"
    except (OSError, KeyError):
        return platform.node()


class Lab(Database):
    def __init__(self, place: Place, password: str = "", *, create: bool = True) -> None:
        if not create and not is_url(place) and not Path(place).is_file():
            raise LabError(f"{place}: there is no such lab database")
        super().__init__(place, password)
        self.login = _login()
        try:
            with self.reading() as connection:
                revision = revision_of(connection, self.name)
            if revision is None and not create:
                raise LabError(f"{self.name}: this database holds no lab")
            if revision != REVISION:
                self._upgrade()
        except LabError:
            self.close()
            raise

    @contextmanager
    def recording(self, person: str = "", patience: float = 0.0) -> Iterator[Ledger]:
        """A transaction whose changes enter the audit trail."""
        with self.writing(patience) as connection:
            yield Ledger(connection, f"{person} ({self.login})" if person else self.login)

    def _upgrade(self) -> None:
        with self.recording("Upgrade", patience=60) as ledger:
            revision = revision_of(ledger.connection, self.name)  # another bench may have been quicker
            if revision and revision != REVISION:
                write_backup(ledger.connection, revision, backup_path(self, f"format-{revision}"))
            migrate(ledger.connection, REVISION)
            if revision == "0001":
                ledger.adopt_all()
