"""The program itself on an X server, with real key presses, from the moment that its window appears."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import closing

import pytest

from workbench.records.drafts import list_jobs, load_draft
from workbench.records.errors import LabError
from workbench.records.folders import default_lab
from workbench.records.lab import Lab

pytestmark = pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool")


@pytest.fixture
def display():
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset"], stdout=subprocess.PIPE
    ) as server:
        yield os.environ | {"DISPLAY": f":{int(server.stdout.readline())}", "QT_QPA_PLATFORM": "xcb"}
        server.terminate()


def saved_times():
    try:
        with closing(Lab(default_lab(), create=False)) as lab:
            return [load_draft(lab, row.id).job.readings.get("time") for row in list_jobs(lab)]
    except LabError:
        return []


def type_at_once_then_kill(display, keys, expected):
    with subprocess.Popen([sys.executable, "-m", "workbench"], env=display) as program:
        try:
            find = ["search", "--sync", "--onlyvisible", "--name", "Calibration Workbench", "windowfocus", "--sync"]
            subprocess.run(["xdotool", *find], env=display, check=True, timeout=60)
            subprocess.run(["xdotool", "key", "--delay", "5", *keys.split()], env=display, check=True)
            deadline = time.monotonic() + 60
            while saved_times() != [expected] and time.monotonic() < deadline:
                time.sleep(0.1)
        finally:
            program.kill()
    assert saved_times() == [expected]


def test_no_keystroke_is_lost_at_the_start_and_a_kill_loses_no_reading(display):
    type_at_once_then_kill(display, "2 0 ctrl+g 5 1 period 2 Return", ("51.2",))
    type_at_once_then_kill(display, "5 1 period 3 Return 5 1 period 4 Return", ("51.2", "51.3", "51.4"))
