"""The form of a procedure's inputs, with the rare ones folded away."""

from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QFormLayout, QFrame, QLabel, QScrollArea, QSizePolicy, QToolButton, QWidget

from workbench.procedures.fields import Field, Group
from workbench.procedures.job import is_blank
from workbench.procedures.particulars import TITLE
from workbench.ui import theme
from workbench.ui.document import Document
from workbench.ui.editors import Editor, editor_for

LABEL_WIDTH = 19  # in average characters


def field_label(text: str) -> QLabel:
    name = theme.label(text, wrap=True)
    name.setFixedWidth(LABEL_WIDTH * name.fontMetrics().horizontalAdvance("x"))
    return name


class Section(QWidget):
    """One group of fields. Its editors are made when it is first unfolded."""

    built = Signal()

    def __init__(self, document: Document, group: Group, fields: list[Field]) -> None:
        super().__init__()
        self._document, self._group, self.fields = document, group, fields
        self.editors: dict[str, Editor] = {}
        self._rows = QFormLayout()
        self._rows.setContentsMargins(0, 2, 0, 6)
        self._rows.setVerticalSpacing(4)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._body = theme.panel(self._rows)
        self.header = QToolButton(self)
        self.header.setCheckable(True)
        self.header.setAutoRaise(True)
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.header.toggled.connect(self._fold)
        layout = theme.stack(self.header, self._body)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.header.setVisible(group is not Group.MAIN)
        self._fold(group is Group.MAIN)

    def unfold(self) -> None:
        if self._group is not Group.MAIN:
            self.header.setChecked(True)

    def _fold(self, unfolded: bool) -> None:
        self.header.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        if unfolded and not self.editors:
            for field in self.fields:
                self.editors[field.name] = editor = editor_for(field)
                editor.edited.connect(self._document.set_input)
                name = field_label(field.label)
                name.setToolTip(theme.as_html(field.help))
                self._rows.addRow(name, editor)
            self.built.emit()
        self._body.setVisible(unfolded)
        self.refresh()

    def refresh(self) -> None:
        document = self._document
        inputs = document.job.inputs
        problems = {problem.field: problem for problem in document.problems if not problem.row}
        entered = sum(field.name in inputs for field in self.fields)
        note = f" ({entered} entered)" if entered else ""
        if any(field.name in problems for field in self.fields):
            note += f"  {theme.MARKS['failed']} needs attention"
        self.header.setText(self._group.value + note)
        for name, editor in self.editors.items():
            editor.show_entry(inputs.get(name, ""))
            editor.show_problem(problems.get(name))
            if editor.field.when:
                wanted = document.procedure.applies(editor.field, document.job) or not is_blank(inputs.get(name))
                if wanted != self._rows.isRowVisible(editor):
                    self._rows.setRowVisible(editor, wanted)


class Form(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__()
        fields = [field for field in document.procedure.fields.values() if field is not TITLE]
        grouped = {
            group: [field for field in fields if field.group is group]
            for group in Group
            if group is not Group.OWN_WIDGET
        }
        self.sections = [Section(document, group, members) for group, members in grouped.items() if members]
        layout = theme.stack(*self.sections, theme.STRETCH, margin=2)
        layout.setSpacing(0)
        self._content = theme.panel(layout)
        self._content.installEventFilter(self)
        self.setWidget(self._content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for section in self.sections:
            document.changed.connect(section.refresh)
            section.built.connect(self._order_tabs)

    def sizeHint(self) -> QSize:
        """As high as what is unfolded; the readings take the rest."""
        return self._content.sizeHint()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().eventFilter(watched, event)

    def _order_tabs(self) -> None:
        """Editors made late would otherwise come last in the window's Tab order."""
        stops = [
            widget
            for section in self.sections
            for widget in (section.header, *(w for e in section.editors.values() for w in e.children()))
            if isinstance(widget, QWidget) and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        ]
        for first, second in pairwise(stops):
            QWidget.setTabOrder(first, second)

    def editor(self, name: str) -> Editor | None:
        """The field's editor, unfolded and in view."""
        for section in self.sections:
            if any(field.name == name for field in section.fields):
                section.unfold()
                QTimer.singleShot(0, self, lambda shown=section.editors[name]: self.ensureWidgetVisible(shown))
                return section.editors[name]
        return None
