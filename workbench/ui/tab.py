"""What the window asks of any of its tabs."""

from PySide6.QtWidgets import QWidget

from workbench.refusal import Refusal


class Tab(QWidget):
    def start_work(self) -> None:
        """Put the cursor where work goes on."""
        self.setFocus()

    def show_document(self) -> None:
        """Preview the certificate or report that belongs to what is shown."""
        raise Refusal("There is nothing to print here.")

    def undo(self) -> None:
        pass

    def redo(self) -> None:
        pass

    def before_closing(self) -> list[str]:
        """Take in what is still being typed, and say what closing would cut short."""
        return []
