"""Starting the window, and keeping it alive through errors."""

import gc
import os
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QObject, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from workbench.log import log_unexpected
from workbench.records.folders import data_folder, default_lab
from workbench.refusal import Refusal
from workbench.ui import NO_DISPLAY, theme
from workbench.ui.window import MainWindow


class ErrorReporter(QObject):
    """As sys.excepthook: shows a refusal as it is, and logs anything else. It may be called from any thread."""

    _raised = Signal(str, str)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._raised.connect(self._show)

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, Refusal):
            self._raised.emit(str(error), "warning")
        else:
            self._raised.emit(f"{log_unexpected(error, data_folder())} Your work is kept.", "failed")

    def _show(self, message: str, status: str) -> None:
        if dialog := QApplication.activeModalWidget():
            theme.tell(dialog, message)
        else:
            self._window.banner.show_message(message, status)


def _explain_missing_display(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Qt would abort when the display that the environment names does not answer."""
    if kind == QtMsgType.QtFatalMsg:
        print(f"workbench: {NO_DISPLAY}", file=sys.stderr, flush=True)
        os._exit(2)
    print(message, file=sys.stderr)


def start_application() -> QApplication:
    qInstallMessageHandler(_explain_missing_display)
    application = QApplication(["workbench"])
    qInstallMessageHandler(None)
    application.setApplicationName("Calibration Workbench")
    application.setStyle("Fusion")  # the one style that follows the dark theme on every system
    return application


def _collect_from_now_on() -> None:
    gc.freeze()
    gc.enable()


def run_window(job_file: Path | None, lab_path: Path | None) -> int:
    application = start_application()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    sys.excepthook = ErrorReporter(window)
    failures: list[Exception] = []

    def open_lab() -> None:
        from workbench.records.lab import Lab

        try:
            window.open_lab(Lab(lab_path or default_lab()))
        except Exception as error:
            if not (sys.stderr and sys.stderr.isatty()) and application.platformName() != "offscreen":
                theme.tell(None, str(error))
            failures.append(error)
            application.exit()
            return
        window.bench.plots_wanted.connect(_collect_from_now_on)
        if job_file:
            window.open_file(job_file)

    window.painted.connect(open_lab)
    window.show()
    status = application.exec()
    if failures:
        raise failures[0]
    return status
