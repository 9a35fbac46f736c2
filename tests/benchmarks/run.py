"""Measures speed and memory, each beside its baseline in the same run. Needs a display.

python packaging/bootstrap.py benchmark [GROUP...]
"""

import compileall
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
import venv
from pathlib import Path

from sqlalchemy import create_engine, make_url

import workbench
from workbench.procedures.registry import REGISTRY

SUNCAL = Path(sys.prefix) / "suncal"


def probe(module, *arguments, python=sys.executable):
    started, script = time.time(), Path(__file__).with_name(f"{module}_probes.py")
    output = subprocess.run([python, script, *arguments], stdout=subprocess.PIPE, check=True, timeout=900)
    return json.loads(output.stdout.splitlines()[-1]) | {"started": started}


def suncal(name):
    python = SUNCAL / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (SUNCAL / "ready").exists():
        venv.create(SUNCAL, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "-q", "suncal[gui]==1.7.0"], check=True, stdout=sys.stderr)
        (SUNCAL / "ready").touch()
    return probe("suncal", name, python=python)


def report(what, measured, baseline, target, holds):
    print(f"| {what} | {measured} | {baseline} | {target} | {'yes' if holds else 'NO'} |", flush=True)


def report_ms(what, ms, baseline, most):
    report(what, f"{ms:.1f} ms", baseline, f"{most} ms", ms <= most)


def since_start(runs, moment):
    return statistics.median(run[moment] - run["started"] for run in runs)


def start():
    probe("window", "prepare")
    bare, ours = zip(*((probe("window", "bare_start"), probe("window", "start")) for _ in range(9)), strict=True)
    baseline, theirs = since_start(bare, "painted"), since_start([suncal("start") for _ in range(5)], "painted")
    for what, moment, most in (("first painted window", "painted", 1.3), ("first result", "result", 2)):
        seconds = since_start(ours, moment)
        measured = f"{seconds:.2f} s, {seconds / baseline:.2f}×"
        report(f"Start to {what}", measured, f"bare window {baseline:.2f} s", f"{most}×", seconds <= most * baseline)
    ratio = theirs / since_start(ours, "painted")
    report(
        "First painted window, against Suncal",
        f"{ratio:.0f}× faster",
        f"Suncal {theirs:.2f} s",
        "3× faster",
        ratio >= 3,
    )


def engine():
    ours, theirs = probe("engine", "evaluation"), suncal("evaluation")
    assert math.isclose(ours["u"], theirs["u"], rel_tol=1e-6), "the two models differ"
    ratio, drawn, models = theirs["ms"] / ours["ms"], probe("engine", "monte_carlo"), probe("engine", "models")
    measured = f"{ours['ms']:.2f} ms, {ratio:.0f}× faster"
    report("Evaluation with budget", measured, f"Suncal {theirs['ms']:.0f} ms", "10× faster", ratio >= 10)
    measured, holds = f"{drawn['ms']:.0f} ms, {drawn['ms'] / drawn['plain']:.2f}×", drawn["ms"] <= 1.5 * drawn["plain"]
    report("Monte Carlo, 10⁶ trials", measured, f"plain NumPy {drawn['plain']:.0f} ms", "1.5×", holds)
    baseline = f"one NumPy formula {models['plain']:.3f} ms"
    report_ms("Gas curves of 1,000 points, slowest model", models["curve"], baseline, 16)
    report_ms("Job with a fit, slowest", models["fit"], baseline, 200)


def edits():
    baseline = f"bare plot {probe('window', 'bare_edits')['ms']:.1f} ms"
    names = [name for name in REGISTRY if name != "gas-constants"]  # it has no number to edit
    times = probe("window", "edits", *names)
    for tab in dict.fromkeys(tab for tab, _ in REGISTRY.values()):
        slowest = max((name for name in names if REGISTRY[name][0] == tab), key=times.get)
        report_ms(f"Edit to repaint, {tab}: slowest is {slowest}", times[slowest], baseline, 16)
    report_ms("Edit to repaint, log of 30,000 readings", probe("window", "long_log")["ms"], baseline, 50)


def compare():
    ours, bare = (1000 / probe("window", name)["ms"] for name in ("pan", "bare_pan"))
    what = "Panning 20 curves of 100,000 points, with their deviations"
    report(what, f"{ours:.0f} frames/s", f"pyqtgraph, one plot, {bare:.0f} frames/s", "30 frames/s", ours >= 30)


def certificates():
    times = probe("engine", "certificates")
    baseline, slowest = f"typst, one line, {times['bare']:.1f} ms", max(REGISTRY, key=times.get)
    report_ms("Certificate, warm: engler-water-number", times["engler-water-number"], baseline, 200)
    report_ms(f"Certificate, warm: slowest is {slowest}", times[slowest], baseline, 200)
    issued = probe("engine", "issuing")
    report_ms("Issuing, with password and signature", issued["ms"], f"saving a draft {issued['saving']:.1f} ms", 500)


def records():
    folders, runs = [str(Path(os.environ["WORKBENCH_DATA"], name)) for name in ("empty", "full")], ([], [])

    def in_lab(place, *arguments):
        os.environ["WORKBENCH_DATA"] = folders[place]
        return probe(*arguments)

    for place in (0, 1):
        in_lab(place, "window", "prepare")
    in_lab(1, "engine", "fill", "100000")
    for turn in range(30):  # in turns, so that the machine's moods hit both alike
        runs[turn % 2].append(in_lab(turn % 2, "window", "start"))
    empty, full = (
        (since_start(each, "result"), statistics.median(run["mib"] for run in each), in_lab(place, "engine", "listing"))
        for place, each in enumerate(runs)
    )
    for what, key in (("Listing", "list"), ("Searching", "search"), ("Searching in vain,", "in vain")):
        report_ms(f"{what} 100,000 jobs", full[2][key], f"one job {empty[2][key]:.1f} ms", 100)
    for place, (what, unit) in enumerate((("Start to first result", "s"), ("Memory at the start", "MiB"))):
        more, baseline = 100 * (full[place] / empty[place] - 1), f"one job {empty[place]:.3g} {unit}"
        report(f"{what}, 100,000 jobs", f"{full[place]:.3g} {unit}, {more:+z.0f} %", baseline, "+10 %", more <= 10)


def server():
    """On the PostgreSQL server that WORKBENCH_TEST_POSTGRES names, if any."""
    if not (address := os.environ.get("WORKBENCH_TEST_POSTGRES")):
        return
    url = make_url(address)
    engine = create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    name = f"workbench_{uuid.uuid4().hex}"
    place = url.set(database=name).render_as_string(hide_password=False)
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            empty = probe("engine", "listing", place)
            probe("engine", "fill", "100000", place)
            full = probe("engine", "listing", place)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    slowest = max(("list", "search", "in vain"), key=full.get)
    report_ms(
        "Listing or searching 100,000 jobs on PostgreSQL, slowest",
        full[slowest],
        f"no job {empty[slowest]:.1f} ms",
        100,
    )


def importing():
    small, large = (probe("engine", "importing", count) for count in ("100000", "1000000"))
    ratio, time, memory = small["ms"] / small["pandas"], large["ms"] / small["ms"], large["mib"] / small["mib"]
    measured = f"{small['ms']:.0f} ms, {ratio:.1f}×"
    report("Import of 100,000 rows", measured, f"pandas.read_csv {small['pandas']:.0f} ms", "10×", ratio <= 10)
    measured, baseline = f"{time:.1f}× the time, {memory:.1f}× the memory", f"100,000 rows, {small['mib']:.0f} MiB"
    report("Import of 1,000,000 rows", measured, baseline, "linear, taken as 12.5×", max(time, memory) <= 12.5)


def memory():
    baseline, used = f"bare window {probe('window', 'bare_edits')['mib']:.0f} MiB", probe("window", "memory_over_edits")
    previewing = probe("window", "preview_memory")["mib"]
    for what, mib, most in (("a certificate previewed", previewing, 350), ("every page open", used["open"], 400)):
        report(f"Memory with {what}", f"{mib:.0f} MiB", baseline, f"{most} MiB", mib < most)
    growth, baseline = 100 * (used["10000"] / used["1000"] - 1), f"after 1,000 edits {used['1000']:.0f} MiB"
    report("Memory after 10,000 edits", f"{growth:+.1f} %", baseline, "+5 %", growth < 5)


GROUPS = {
    group.__name__: group for group in (start, engine, edits, compare, certificates, records, server, importing, memory)
}

if __name__ == "__main__":
    compileall.compile_dir(Path(workbench.__file__).parent, quiet=1)  # as pip has done for the baseline's libraries
    print("| What | Measured | Baseline | Target | Holds |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or GROUPS:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["WORKBENCH_DATA"] = folder
            GROUPS[name]()
