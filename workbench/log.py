"""The log of unexpected errors."""

import logging
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path

from workbench.records.folders import without_password


def log_unexpected(error: BaseException, folder: Path) -> str:
    """Write the traceback to the log in the folder, and return what to tell the user."""
    message = without_password(f"An unexpected error occurred ({type(error).__name__}: {error}).")
    path = folder / "workbench.log"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1 << 20, backupCount=1, encoding="utf-8")
    except OSError:
        return message
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    details = without_password("".join(traceback.format_exception(error)))
    handler.handle(logging.LogRecord("workbench", logging.ERROR, "", 0, details, (), None))
    handler.close()
    return f"{message} The details are in {path}."
