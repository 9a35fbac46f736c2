"""The main window: its tabs and menus."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeySequence, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QTabWidget

from workbench import __version__
from workbench.exchange.job_file import load_job, save_job
from workbench.procedures.registry import REGISTRY
from workbench.records.drafts import Draft, load_draft
from workbench.records.lab import Lab
from workbench.records.settings import save_defaults
from workbench.shipped import RESOURCES
from workbench.ui import dialogs, theme
from workbench.ui.banner import Banner
from workbench.ui.bench import Bench
from workbench.ui.instrument_tab import InstrumentTab, tab_of
from workbench.ui.page import Page

TABS = tuple(dict.fromkeys(tab for tab, _ in REGISTRY.values()))
Keys = QKeySequence.StandardKey


class MainWindow(QMainWindow):
    painted = Signal()

    def __init__(self, lab: Lab) -> None:
        super().__init__()
        self.bench = Bench(lab)
        self.setWindowTitle("Calibration Workbench")
        self.setWindowIcon(QIcon(str(RESOURCES / "icons" / "workbench.svg")))
        self.setAcceptDrops(True)
        self.resize(QSize(1366, 768).boundedTo(self.screen().availableSize()))
        self._built: dict[str, InstrumentTab] = {}
        self._was_painted = False
        self.banner, self.unsaved, self.tabs = Banner("warning"), Banner("failed"), QTabWidget(documentMode=True)
        for title in TABS:
            self.tabs.addTab(theme.panel(theme.stack()), title)
        layout = theme.stack(self.unsaved, self.banner, (self.tabs, 1))
        layout.setSpacing(0)
        self.setCentralWidget(theme.panel(layout))
        self._add_menus()
        self.bench.noticed.connect(self.banner.show_message)
        self.bench.keeper.failed.connect(self._show_unsaved)
        self.bench.keeper.saved.connect(self.unsaved.hide)
        self.tabs.currentChanged.connect(lambda place: self.turn_to(TABS[place]))
        self.turn_to(title if (title := self.bench.recall("tab")) in TABS else TABS[0])

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._was_painted:
            self._was_painted = True
            QTimer.singleShot(0, self, self.painted.emit)
            QTimer.singleShot(0, self, self.bench.warm_up)

    def _add_menus(self) -> None:
        menus: dict[str, list[tuple[str, Keys | str, Callable[[], object]] | None]] = {
            "&Job": [
                ("&New", Keys.New, lambda: self.tab.open_new()),
                ("&Example", "", lambda: self.tab.open_example()),
                ("Open &draft…", "Ctrl+D", self._ask_draft),
                ("&Open job file…", Keys.Open, self._ask_job_file),
                ("&Save as job file…", Keys.Save, self._save_job_file),
                None,
                ("&Certificate…", Keys.Print, lambda: self.tab.show_certificate()),
                None,
                ("&Quit", "Ctrl+Q", self.close),
            ],
            "&Edit": [
                ("&Undo", Keys.Undo, lambda: self._undoable().undo()),
                ("&Redo", Keys.Redo, lambda: self._undoable().redo()),
                None,
                ("Choose the &procedure", "Ctrl+L", lambda: self.tab.picker.showPopup()),
                ("&Go to the readings, or to what is missing", "Ctrl+G", self._go_on),
            ],
            "&Lab": [
                ("&Settings…", "Ctrl+,", self._edit_settings),
                ("Keep this job's influences, limits and standards as &defaults", "", self._save_defaults),
            ],
            "&Help": [("&About", "", lambda: theme.tell(self, f"Calibration Workbench {__version__}. MIT licence."))],
        }
        for title, entries in menus.items():
            menu = self.menuBar().addMenu(title)
            for entry in entries:
                if entry is None:
                    menu.addSeparator()
                    continue
                text, keys, command = entry
                action = menu.addAction(text, command)
                action.setShortcuts(QKeySequence.keyBindings(keys) if isinstance(keys, Keys) else [QKeySequence(keys)])

    @property
    def tab(self) -> InstrumentTab:
        return self._built[TABS[self.tabs.currentIndex()]]

    def turn_to(self, title: str) -> InstrumentTab:
        """A tab is built when it is first opened."""
        if title not in self._built:
            self._built[title] = InstrumentTab(self.bench, title)
            self.tabs.widget(TABS.index(title)).layout().addWidget(self._built[title])  # type: ignore[union-attr]
        self.tabs.setCurrentIndex(TABS.index(title))
        self.bench.remember("tab", title)
        self._built[title].start_work()
        return self._built[title]

    def open_file(self, path: Path) -> None:
        job = load_job(path)
        self.turn_to(tab_of(job.procedure)).open(Draft(job), keep=True)

    def open_draft(self, draft_id: str) -> None:
        self.bench.keeper.flush()
        draft = load_draft(self.bench.lab, draft_id)
        self.turn_to(tab_of(draft.job.procedure)).open(draft)

    def _undoable(self) -> Any:
        return self.tab.job_page.document if isinstance(self.tab.page, Page) else self.tab.page

    def _go_on(self) -> None:
        page = self.tab.job_page
        page.go_to(page.document.problems[0]) if page.document.problems else page.start_work()

    def _ask_draft(self) -> None:
        from workbench.ui.drafts_dialog import DraftsDialog

        self.bench.keeper.flush()
        dialog = DraftsDialog(self, self.bench.lab)
        dialog.chosen.connect(self.open_draft)
        dialog.open()

    def _ask_job_file(self) -> None:
        if path := dialogs.file_to_open(self, "Open job file", dialogs.JOB_FILES):
            self.open_file(path)

    def _save_job_file(self) -> None:
        job = self.tab.job_page.document.job
        if path := dialogs.file_to_save(
            self, "Save job file", str(job.inputs.get("title", job.procedure)), dialogs.JOB_FILES
        ):
            save_job(job, path)

    def _edit_settings(self) -> None:
        from workbench.ui.lab_settings import LabSettings

        LabSettings(self, self.bench.lab).open()

    def _save_defaults(self) -> None:
        document = self.tab.job_page.document
        save_defaults(self.bench.lab, document.job)
        self.banner.show_message(f"New jobs of “{document.procedure.title}” now start from these.", "ok")

    def _show_unsaved(self, reason: str) -> None:
        self.unsaved.show_message(
            f"The latest edits are not saved yet ({reason}). They are kept here and tried again; "
            "Job → Save as job file makes a copy elsewhere."
        )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            self.open_file(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        pages = self.findChildren(Page)
        for page in pages:
            page.finish_typing()
        warnings = ["A stopwatch is running."] * any(page.timing for page in pages)
        warnings += ["The latest edits could not be saved."] * (not self.bench.keeper.flush())
        if warnings and not theme.confirm(self, " ".join(warnings), "Close anyway"):
            event.ignore()
        else:
            self.bench.close()
