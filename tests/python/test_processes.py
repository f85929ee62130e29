"""Exits and forks while other threads use the package. Each program runs in a Python of its own."""

import subprocess
import sys
from textwrap import dedent

import pytest

PRELUDE = """
import multiprocessing, os, signal, sys, threading, time, warnings
import numpy as np
import ifelab

warnings.simplefilter("ignore")
KINK = {"interface.level_set": "x - 0.1", "minus": {"beta": 1, "exact": "phi"}, "plus": {"beta": 5, "exact": "phi/5"}}

def for_ever(work):
    def repeat():
        while True:
            try:
                work()
            except ifelab.Error:
                pass
    threading.Thread(target=repeat, daemon=True).start()

def solve_for_an_hour():
    ifelab.solve("travelling", {"mesh.n": 100, "time.steps": 50000})

def check_the_kink():
    run = ifelab.solve(KINK, {"mesh.n": 16})
    assert run.errors.l2 < 1e-10 and abs(run.outflow["left"] - 2) < 1e-9
    assert abs(run.matrix() @ run.coefficients() - run.rhs()).max() < 1e-9

def in_a_child(work):
    child = multiprocessing.get_context("fork").Process(target=lambda: (signal.alarm(60), work()))
    child.start()
    child.join()
    assert child.exitcode == 0, child.exitcode
"""


def output_of(program):
    done = subprocess.run([sys.executable, "-c", PRELUDE + dedent(program)], capture_output=True, text=True,
                          timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("work", [
    "solve_for_an_hour",
    "check_the_kink",
    "lambda: run.basis((0.1, 0))",
    "lambda: run(np.zeros((2, 5000)).T)",
    "run.rhs",
    "lambda: ifelab.solve('no such example')",
])
def test_python_exits_while_daemon_threads_work(work):
    assert output_of(f"""
        class SlowToGo:  # gives the threads time to ask for the lock of an interpreter that is ending
            def __del__(self, sleep=time.sleep):
                sleep(0.1)

        sys.modules["slow"] = SlowToGo()
        run = ifelab.solve(KINK, {{"mesh.n": 32}})
        for _ in range(2):
            for_ever({work})
        time.sleep(0.3)
        print("leaving")
    """) == "leaving\n"


def test_a_forked_child_solves_whatever_other_threads_were_doing():
    assert output_of("""
        run = ifelab.solve(KINK, {"mesh.n": 16})
        for _ in range(2):
            for_ever(check_the_kink)
        for _ in range(20):
            in_a_child(check_the_kink)
        in_a_child(lambda: print(run((0.6, 0)).round(9)))
    """) == "0.1\n"


def test_a_child_forked_amid_a_long_solve_says_what_to_do():
    assert 'get_context("spawn")' in output_of("""
        for_ever(solve_for_an_hour)
        time.sleep(0.5)
        if os.fork() == 0:
            signal.alarm(60)
            try:
                check_the_kink()
            except RuntimeError as error:
                print(error)
            sys.exit()
        assert os.wait()[1] == 0
        check_the_kink()
    """)
