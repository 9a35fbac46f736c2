"""Where the program keeps a user's data."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    return Path(os.environ.get("WORKBENCH_DATA") or platformdirs.user_data_dir("calibration-workbench", False))


def default_lab() -> Path:
    return data_folder() / "lab.sqlite"
