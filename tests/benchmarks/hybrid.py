"""Hybrid work at size: python -m tests.benchmarks.hybrid [rota|swipes|window [usual|large]]"""

import csv
import os
import re
import subprocess
import sys
import time
from dataclasses import replace
from datetime import date, datetime, timedelta
from random import Random

from fmdesk import api
from fmdesk.document import Document
from fmdesk.edits.hybrid.neighbourhoods import new_neighbourhood
from fmdesk.model.draft import Draft
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import WORKING_WEEK, in_order
from tests.benchmarks.measure import missed, report, sample_file
from tests.benchmarks.window import SIZES, in_the_window


def command(what, budget, *words):
    """Run a whole command, report its time, and return its output and peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "fmdesk", *words], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    output = process.stdout.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    report(f"{what} (processor: {usage.ru_utime + usage.ru_stime:.1f} s)", time.perf_counter() - start, budget, "s")
    return output, usage.ru_maxrss / 1024


def give_mixed_patterns(path):
    """A fifth of the staff have fixed days, and the others one to four days that are open."""
    random = Random(0)
    with Document(path) as document:
        draft = Draft(document.project)
        for person in sorted(document.project.all(Person), key=lambda each: each.id):
            if random.random() < 0.2:
                draft.put(replace(person, office_days=in_order(random.sample(WORKING_WEEK, random.randint(2, 4)))))
            else:
                draft.put(replace(person, days_per_week=random.choice((1, 2, 2, 3, 3, 3, 4))))
        document.apply(draft.change("Patterns"))


def rota():
    for name in ("the sample's patterns", "mixed patterns"):
        with sample_file(2000) as path:
            if name == "mixed patterns":
                give_mixed_patterns(path)
            output, _ = command(f"rota for 2,000, {name}", 10, "rota", path)
            peak, bound = (
                int(re.search(f"{each} ([\\d,]+\\d)", output)[1].replace(",", "")) for each in ("day has", "bound:")
            )
            report(f"its peak of {peak}, above the bound of {bound}", 100 * (peak / bound - 1), 1, "%")
            command(
                "giving up a floor, with its scenario",
                30,
                "release",
                path,
                "--floor",
                "Building A/Floor 12",
                "--scenario",
                "Leave",
            )


def swipes(count=1_000_000):
    random, visits = Random(0), set()
    days = [day for n in range(364) if (day := date(2025, 1, 6) + timedelta(days=n)).weekday() < 5]
    with sample_file(2000) as path:
        staff, file = api.list_records(path, "people"), path.with_name("swipes.csv")
        with file.open("w", newline="", encoding="utf-8") as text:
            writer = csv.writer(text)
            writer.writerow(["Employee ID", "Name", "Swipe Time", "Door", "Building", "Result"])
            for number in range(count):
                person, day = random.choice(staff), days[number * len(days) // count]
                at = datetime(day.year, day.month, day.day, 7) + timedelta(seconds=random.randrange(43_200))
                writer.writerow(
                    [person["employee_id"], person["name"], at, f"Door {number % 40}", person["building"], "Granted"]
                )
                visits.add((person["employee_id"], day))
        _, megabytes = command("a million swipes", 30, "import", path, file)
        report("their peak memory", megabytes, 1024, "MB")
        totals = (each for each in api.list_records(path, "attendance") if each["date"] <= f"{days[-1]}")
        assert sum(each["present"] for each in totals) == len(visits)


def window(size="usual"):
    """The window's benchmark, with everyone's days chosen and a neighbourhood in every third open-plan room."""
    people, *budgets, _ = SIZES[size]
    with sample_file(people) as path:
        give_mixed_patterns(path)
        api.rota(path)
        with Document(path) as document:
            draft = Draft(document.project)
            for room in sorted(document.project.where(Space, "name", "Open plan"), key=lambda each: each.code)[::3]:
                draft.take(new_neighbourhood(document.project, f"Area {room.code}", [room.id]))
            document.apply(draft.change("Neighbourhoods"))
        in_the_window(path, *budgets)


if __name__ == "__main__":
    parts = {"rota": rota, "swipes": swipes, "window": window}
    for part in sys.argv[1:2] or parts:
        parts[part](*sys.argv[2:])
    os._exit(bool(missed))
