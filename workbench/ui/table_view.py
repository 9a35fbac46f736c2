"""Shows one of an Evaluation's tables."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from workbench.procedures.budget_table import SHARE
from workbench.procedures.evaluation import Table
from workbench.ui import theme
from workbench.ui.grid import RIGHT, ROOT, Cells, Index, Role

EMPTY = Table("", ())
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_DISPLAY, _ALIGNMENT, _TIP = int(Role.DisplayRole), int(Role.TextAlignmentRole), int(Role.ToolTipRole)


class _Model(QAbstractTableModel):
    table = EMPTY

    def rowCount(self, parent: Index = ROOT) -> int:
        return self.table.row_count

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or role not in (_DISPLAY, _ALIGNMENT):
            return None
        column = self.table.columns[section]
        return f"  {column.heading}" if role == _DISPLAY else RIGHT if column.numeric else _LEFT

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        text = self.table.columns[index.column()].text(index.row())
        return text if role == _DISPLAY else theme.as_html(text) if role == _TIP and len(text) > 40 else None


class _Painter(QStyledItemDelegate):
    """One call a cell, where Qt's own delegate makes seven into Python. A share is also drawn as a bar."""

    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view, box = self._view, option.rect
        column = view.table.columns[index.column()]
        if selected := view.selectionModel().isSelected(index):
            painter.fillRect(box, view.palette().highlight())
        if column.label == SHARE and isinstance(share := column.values[index.row()], float):
            bar = QRectF(box.x() + 2, box.y() + 3, (box.width() - 4) * share / 100, box.height() - 6)
            painter.fillRect(bar, theme.tint("#0072b2", 110))
        painter.setPen(view.palette().highlightedText().color() if selected else view.ink)
        text = column.text(index.row())
        if len(text) > 20:
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width() - 14)
        painter.drawText(box.adjusted(10, 0, -4, 0), RIGHT if column.numeric else _LEFT, text)


class TableView(Cells):
    def __init__(self) -> None:
        self._model = _Model()
        super().__init__(self._model)
        self.setItemDelegate(_Painter(self))
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(Cells.ScrollMode.ScrollPerPixel)
        self._shape: object = None

    @property
    def table(self) -> Table:
        return self._model.table

    def paintEvent(self, event: QPaintEvent) -> None:
        self.ink = self.palette().text().color()
        super().paintEvent(event)

    def show_table(self, table: Table) -> None:
        shape = (table.row_count, [column.heading for column in table.columns])
        if shape == self._shape:
            self._model.table = table
            self.viewport().update()
        else:
            self._model.beginResetModel()
            self._model.table = table
            self._model.endResetModel()
            if table.columns and table.columns[-1].label == SHARE:  # with its size, where no scrolling hides it
                header = self.horizontalHeader()
                for place in (1, 2):
                    header.moveSection(header.visualIndex(len(table.columns) - place), place)
        self._fit_columns(grow_only=shape == self._shape)
        self._shape = shape

    def _fit_columns(self, grow_only: bool) -> None:
        """A number is never cut short."""
        count, advance = self.table.row_count, self.fontMetrics().horizontalAdvance
        for place, column in enumerate(self.table.columns):
            texts = [column.text(row) for row in {*range(0, count, 1 + count // 40), count - 1} if row >= 0]
            width = max(advance(max(texts, key=len, default="")), advance(column.heading)) + 18
            width = width if column.numeric else min(width, 900 if place == len(self.table.columns) - 1 else 380)
            width += 30 * (column.label == SHARE)
            if not grow_only or width > self.columnWidth(place):
                self.setColumnWidth(place, width)
