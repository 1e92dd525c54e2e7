"""What the benchmarks share: timing, and printing a figure beside its budget."""

import time
from statistics import median

missed = []


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def typical(action, times=9):
    return median(seconds(action) for _ in range(times))


def report(what, value, budget, unit):
    holds = value <= budget
    missed.extend([what] * (not holds))
    print(f"{what:<58}{value:>9.2f} {unit:<3} of {budget:g}  {'holds' if holds else 'MISSED'}", flush=True)
