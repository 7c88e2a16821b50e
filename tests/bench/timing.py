"""Times workloads in turn, so that a machine's drift falls on all of them alike."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

Workload = Callable[[], float]  # does some work, and returns how many items that was


def seconds_each(workload: Workload) -> float:
    started = time.perf_counter()
    items = workload()
    if items <= 0:
        raise RuntimeError("a workload failed")
    return (time.perf_counter() - started) / items


def duration(seconds: float) -> str:
    for unit, size in [("s", 1), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


@dataclass
class Comparison:
    """Medians over the repeats; `ratio` is the median of first / second within a repeat."""

    first: float
    second: float
    ratio: float
    lowest: float
    highest: float


def compare(
    first: Workload, second: Workload, repeats: int, prepare: Callable[[], None] = lambda: None
) -> Comparison:
    def timed(workload: Workload) -> float:
        prepare()
        return seconds_each(workload)

    pairs = [(timed(first), timed(second)) for _ in range(repeats)]
    ratios = [a / b for a, b in pairs]
    lowest, middle, highest = statistics.quantiles(ratios, n=4, method="inclusive")
    firsts, seconds = zip(*pairs, strict=True)
    return Comparison(
        statistics.median(firsts), statistics.median(seconds), middle, lowest, highest
    )


def show(label: str, result: Comparison, target: str = "") -> None:
    times = f"{duration(result.first)} / {duration(result.second)}"
    spread = f"({result.lowest:.3g} to {result.highest:.3g})"
    print(f"{label:52} {times:20} {result.ratio:6.3g} {spread:18} {target}", flush=True)


@dataclass
class Usage:
    output: str
    cpu_seconds: float
    megabytes: float  # the peak of the largest process


def usage_of(command: list[str]) -> Usage:
    """Under a fresh Python, whose only children are the command's."""
    script = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss, file=sys.stderr)"""
    words = [sys.executable, "-c", script, *command]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    seconds, kilobytes = map(float, done.stderr.split()[-2:])
    return Usage(done.stdout, seconds, kilobytes * 1024 / 1e6)
