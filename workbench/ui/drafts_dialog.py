"""The dialog for going back to an earlier draft."""

import datetime

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from workbench.procedures.registry import find_procedure
from workbench.records.drafts import list_drafts
from workbench.records.lab import Lab
from workbench.ui import theme


class DraftsDialog(QDialog):
    chosen = Signal(str)

    def __init__(self, parent: QWidget, lab: Lab) -> None:
        super().__init__(parent)
        self._lab = lab
        self.setWindowTitle("Drafts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.search = QLineEdit(placeholderText="Search titles, items and customers")
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels(["Changed", "Procedure", "Job"])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        self.setLayout(theme.stack(self.search, self.list, buttons, margin=12))
        self.resize(860, 460)
        self.search.textChanged.connect(self._fill)
        self.list.itemDoubleClicked.connect(self._open)
        buttons.accepted.connect(self._open)
        buttons.rejected.connect(self.reject)
        self._fill()

    def _fill(self) -> None:
        self.list.clear()
        for draft in list_drafts(self._lab, self.search.text()):
            changed = f"{datetime.datetime.fromisoformat(draft.updated).astimezone():%Y-%m-%d %H:%M}"
            item = QTreeWidgetItem(self.list, [changed, find_procedure(draft.procedure).title, draft.title])
            item.setData(0, Qt.ItemDataRole.UserRole, draft.id)
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        for column in (0, 1):
            self.list.resizeColumnToContents(column)

    def _open(self) -> None:
        if item := self.list.currentItem():
            self.accept()
            self.chosen.emit(item.data(0, Qt.ItemDataRole.UserRole))
