"""Measures speed and memory, each beside its baseline in the same run. Needs a display.

python packaging/bootstrap.py benchmark [GROUP...]
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import workbench
from workbench.procedures.registry import REGISTRY


def probe(*arguments):
    started = time.time()
    script = Path(__file__).with_name("probes.py")
    output = subprocess.run([sys.executable, script, *arguments], stdout=subprocess.PIPE, check=True, timeout=600)
    return json.loads(output.stdout.splitlines()[-1]) | {"started": started}


def report(what, measured, baseline, target, holds):
    print(f"| {what} | {measured} | {baseline} | {target} | {'yes' if holds else 'NO'} |", flush=True)


def since_start(runs, moment):
    return statistics.median(run[moment] - run["started"] for run in runs)


def start():
    probe("prepare")
    bare, ours = zip(*((probe("bare_start"), probe("start")) for _ in range(9)), strict=True)
    baseline = since_start(bare, "painted")
    for what, moment, most in (("first painted window", "painted", 1.3), ("first result", "result", 2)):
        seconds = since_start(ours, moment)
        measured = f"{seconds:.2f} s, {seconds / baseline:.2f}×"
        report(f"Start to {what}", measured, f"bare window {baseline:.2f} s", f"{most}×", seconds <= most * baseline)


def edits():
    baseline = f"bare plot {probe('bare_edits')['ms']:.1f} ms"
    times = probe("edits", *REGISTRY)
    for name in REGISTRY:
        report(f"Edit to repaint, {name}", f"{times[name]:.1f} ms", baseline, "16 ms", times[name] <= 16)


def memory():
    used, baseline = probe("preview_memory")["mib"], probe("bare_edits")["mib"]
    report(
        "Memory with a certificate previewed",
        f"{used:.0f} MiB",
        f"bare window {baseline:.0f} MiB",
        "350 MiB",
        used < 350,
    )


GROUPS = {group.__name__: group for group in (start, edits, memory)}

if __name__ == "__main__":
    compileall.compile_dir(Path(workbench.__file__).parent, quiet=1)  # as pip has done for the baseline's libraries
    print("| What | Measured | Baseline | Target | Holds |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or GROUPS:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["WORKBENCH_DATA"] = folder
            GROUPS[name]()
