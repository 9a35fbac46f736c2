"""Working the window as a user does: keys go to whichever widget has the focus."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from workbench.ui.preview import Preview

_NAMED = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


def type_in(text):
    for letter in text:
        QTest.keyClick(QApplication.focusWidget(), _NAMED.get(letter, letter))
    QApplication.processEvents()


def press(keys):
    combination = QKeySequence(keys)[0]
    QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())
    QApplication.processEvents()


def paste(text):
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


def dialog_of(qtbot, window, kind):
    def shown():
        return [dialog for dialog in window.findChildren(kind) if dialog.isVisible()]

    qtbot.waitUntil(lambda: bool(shown()), timeout=30_000)
    return shown()[-1]


def previewed(qtbot, window):
    return dialog_of(qtbot, window, Preview)


class Clock:
    """Stands still until the test moves it."""

    def __init__(self, now=1000.0):
        self.now = now

    def __call__(self):
        return self.now
