"""Asking for files, starting in the folder that was used last."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from workbench.ui import theme

JOB_FILES = "Job files (*.toml)"
_folder = [Path.home()]


def _chosen(name: str) -> Path | None:
    if name:
        _folder[0] = Path(name).parent
    return Path(name) if name else None


def file_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    return _chosen(QFileDialog.getOpenFileName(parent, title, str(_folder[0]), f"{kinds};;All files (*)")[0])


def file_to_save(parent: QWidget, title: str, stem: str, *kinds: str) -> Path | None:
    """Each kind reads like "PDF (*.pdf)". A name without one of their endings gets the chosen kind's."""
    endings = {kind: kind[kind.rindex("*") + 1 : -1] for kind in kinds}
    safe = "".join(letter if letter.isalnum() or letter in " -_" else "-" for letter in stem)[:80]
    name, kind = QFileDialog.getSaveFileName(
        parent, title, str(_folder[0] / (safe + endings[kinds[0]])), ";;".join(kinds)
    )
    path = _chosen(name)
    if path and path.suffix.lower() not in endings.values():
        path = path.with_name(path.name + endings.get(kind, endings[kinds[0]]))
        if path.exists() and not theme.confirm(parent, f"{path.name} exists already.", "Replace"):
            return None
    return path
