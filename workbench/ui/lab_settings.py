"""The dialog for the lab's letterhead."""

from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from workbench.certificates.certificate import PAPERS, Letterhead
from workbench.exchange.files import FileError, read_bytes
from workbench.records.lab import Lab
from workbench.records.settings import load_letterhead, save_letterhead
from workbench.ui import dialogs, theme

LOGO_PIXELS = 1200  # 600 dpi at the width printed


def read_logo(path: Path) -> bytes:
    """Any picture that Qt reads, as a PNG of a sensible size."""
    image = QImage.fromData(read_bytes(path, 20))
    if image.isNull():
        raise FileError(path, "is not a picture that can be read; use PNG, JPEG or SVG")
    if max(image.width(), image.height()) > LOGO_PIXELS:
        image = image.scaled(
            LOGO_PIXELS, LOGO_PIXELS, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    png = QBuffer()
    image.save(png, "PNG")  # type: ignore[call-overload]
    return bytes(png.data().data())


class LabSettings(QDialog):
    def __init__(self, parent: QWidget, lab: Lab) -> None:
        super().__init__(parent)
        self._lab = lab
        self.setWindowTitle("Lab settings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        letterhead = load_letterhead(lab)
        self.name, self.address, self.paper = QLineEdit(letterhead.name), QPlainTextEdit(), QComboBox()
        self.address.setPlainText(letterhead.address)
        self.address.setTabChangesFocus(True)
        self.address.setFixedHeight(5 * self.fontMetrics().lineSpacing())
        for name, label in PAPERS.items():
            self.paper.addItem(label, name)
        self.paper.setCurrentIndex(self.paper.findData(letterhead.paper))
        self._picture = theme.label()
        self._picture.setMinimumHeight(48)
        self.set_logo(letterhead.logo)
        logo = theme.row(
            (self._picture, 1),
            theme.button("Choose…", self._choose_logo),
            theme.button("Remove", lambda: self.set_logo(b"")),
        )
        self.rows = QFormLayout()
        self.rows.addRow("&Name", self.name)
        self.rows.addRow("&Address", self.address)
        self.rows.addRow("Logo", logo)
        self.rows.addRow("&Paper", self.paper)
        self.rows.addRow("Database", theme.label(lab.name, wrap=True))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.save)
        buttons.rejected.connect(self.reject)
        self.setLayout(theme.stack(self.rows, buttons, margin=12))
        self.setMinimumWidth(520)

    def set_logo(self, png: bytes) -> None:
        self._logo = png
        if png:
            picture = QPixmap.fromImage(QImage.fromData(png))
            self._picture.setPixmap(
                picture.scaled(160, 48, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
            )
        else:
            self._picture.setText("None")

    def _choose_logo(self) -> None:
        if path := dialogs.file_to_open(self, "Logo", "Pictures (*.png *.jpg *.jpeg *.svg)"):
            self.set_logo(read_logo(path))

    def save(self) -> None:
        address = self.address.toPlainText().strip()
        save_letterhead(self._lab, Letterhead(self.name.text().strip(), address, self._logo, self.paper.currentData()))
        self.accept()
