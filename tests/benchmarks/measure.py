"""Timing and memory for the benchmarks. Peers take turns, so that a slow spell of the machine hits both."""

import statistics
import subprocess
import sys
import time

import psutil


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(*works, rounds=5):
    """The median time of each."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def in_own_process(code):
    """What the code prints, and its peak memory in GB."""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, text=True, cwd=sys.path[0] + "/.."
    ) as child:
        process, peak = psutil.Process(child.pid), 0
        while child.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.005)
        assert child.returncode == 0
        return child.stdout.read().split(), peak / 1e9


def report(work, figure):
    print(f"| {work} | {figure} |", flush=True)
