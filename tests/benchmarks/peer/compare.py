#!/usr/bin/env python3
"""Times ifelab-cli beside deal.II on the example circle-benchmark, in turns, and prints the median ratios.

Run it from the project's root, with libdeal.ii-dev installed:  compare.py [CASE...]
Both clocks run from the start of meshing to the end of the linear solve. deal.II runs two-sided CutFEM on one
thread, with the fastest degree and solver found for each case; ifelab may use every core.
Set IFELAB_THREADS=1 to give it one thread too.
"""
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
CLI = os.environ.get("IFELAB_CLI", "build/release/bin/ifelab-cli")
BUILD = Path(tempfile.gettempdir()) / "ifelab-peers"
THREADS = ["--threads", os.environ["IFELAB_THREADS"]] if "IFELAB_THREADS" in os.environ else []
ONE_THREAD = os.environ | dict.fromkeys(("OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "DEAL_II_NUM_THREADS"), "1")
# name: ifelab's (method, degree, n), deal.II's (degree, n, solver), largest L2 error, repeats, speed-up to reach
CASES = {
    "eight-digits": (("cauchy", 6, 10), (5, 16, "cholmod"), 1e-8, 7, 4),
    "linear-small": (("ppife-free", 1, 64), (1, 64, "cholmod"), 1e-3, 7, 5),
    "cubic-large": (("cauchy", 3, 128), (3, 128, "cholmod"), 1.5e-9, 3, 2),
    "linear-million": (("ppife-free", 1, 1024), (1, 1024, "hypre"), 4e-6, 1, 6),
}


def answer(*command: object, env: dict[str, str] | None = None) -> dict[str, Any]:
    text = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True, env=env).stdout
    result: dict[str, Any] = json.loads(text[text.index("{"):])
    return result


if not os.access(CLI, os.X_OK):
    sys.exit(f"no program at {CLI}")
if not (BUILD / "dealii_cutfem").exists():
    subprocess.run(["cmake", "-S", HERE, "-B", BUILD], check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", BUILD], check=True, stdout=subprocess.DEVNULL)
short = False
for name in sys.argv[1:] or CASES:
    (method, degree, n), theirs, largest_error, repeats, target = CASES[name]
    choice = ("--method", method, "--degree", degree, "--n", n)
    pairs = [(answer(CLI, "solve", "circle-benchmark", "--json", *choice, *THREADS),
              answer(BUILD / "dealii_cutfem", *theirs, env=ONE_THREAD)) for _ in range(repeats)]
    ratio = statistics.median(peer["seconds"] / ours["seconds"]["to_solution"] for ours, peer in pairs)
    ours, peer = pairs[-1]
    short |= ratio < target or ours["errors"]["l2"] > largest_error
    print(f"{name}: {ratio:.1f} times as fast (target {target}); ifelab {ours['seconds']['to_solution']:.3f} s, "
          f"L2 {ours['errors']['l2']:.1e} (at most {largest_error:.1e}); "
          f"deal.II {peer['seconds']:.3f} s, L2 {peer['l2']:.1e}", flush=True)
sys.exit(short)
