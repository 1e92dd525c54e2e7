"""How an import's time and memory grow with a file ten times as large: python -m tests.benchmarks.growth [NAME...]

Processor time and peak memory are those of the whole command, as Linux and macOS report them.
"""

import csv
import os
import subprocess
import sys
import tempfile
from html import escape
from pathlib import Path

import xlsxwriter

from fmdesk.exchange.scheduling.msproject.writer import export_schedules
from tests.benchmarks.measure import missed, report
from tests.benchmarks.scheduling import linked_tasks

USUAL_PEOPLE = 2000


def spaces(people):
    """Rooms of ten desks, which are numbered from 1 in each room."""
    rows = (["HQ", n // 200, f"R{n // 10}", n % 10 + 1, 4.5] for n in range(people * 11 // 10))
    return [["Building", "Floor", "Room", "Desk", "Area"], *rows]


def staff(people, month=0):
    """Each month a twentieth leave, as many join, and some change their department."""
    numbers = (n + people if month and n % 20 == 0 else n for n in range(people))
    rows = (
        [f"E{n}", f"Generated Person {n}", f"p{n}@example.com", f"Team {n % (300 + month)}", f"R{n % people // 10}"]
        for n in numbers
    )
    return [["Employee ID", "Name", "Email", "Department", "Room"], *rows]


def at_desks(people):
    return [["Employee ID", "Space"], *([f"E{n}", f"R{n // 10}/{n % 10 + 1}"] for n in range(people))]


def furniture(people):
    rows = ([f"T{n}", "Chair", f"Type {n % 40}", f"R{n // 50}", f"E{n // 5}", 80] for n in range(people * 5))
    return [["Tag", "Name", "Type", "Room", "Assigned To", "Cost"], *rows]


def moves(people):
    rows = ([f"E{n}", f"R{n // 10 + 1}", f"Wave {n // 20}", "2031-03-03"] for n in range(1, people, 4))
    return [["Employee ID", "To Room", "Task", "Date"], *rows]


def interactions(people):
    return [["From", "To", "Daily Frequency"], *([f"E{n}", f"E{n + 1}", 2] for n in range(people - 1))]


def as_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def as_xlsx(path, rows):
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet, money = book.add_worksheet(), book.add_format({"num_format": "[$€-407]0.00"})
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row[:-1])
            sheet.write(number, len(row) - 1, row[-1], money)


def as_page(path, rows):
    lines = ("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row) + "</tr>" for row in rows)
    path.write_text(f"<table>{''.join(lines)}</table>", encoding="utf-8")


def as_spreadsheet_ml(path, rows):
    cell = '<Cell><Data Type="String">{}</Data></Cell>'.format
    lines = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    book = f'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>{lines}</Table>'
    path.write_text(f"{book}</Worksheet></Workbook>", encoding="utf-8")


def as_schedule(path, people):
    project, schedule = linked_tasks(people // 4)
    export_schedules(project, [schedule], path)


# Each goes into the project that those before it have filled.
STEPS = {
    "spaces.csv": lambda path, people: as_csv(path, spaces(people)),
    "people.csv": lambda path, people: as_csv(path, staff(people)),
    "people-page.xls": lambda path, people: as_page(path, staff(people)),
    "people-xml.xls": lambda path, people: as_spreadsheet_ml(path, staff(people)),
    "at-desks.csv": lambda path, people: as_csv(path, at_desks(people)),
    "moves.csv": lambda path, people: as_csv(path, moves(people)),
    "interactions.csv": lambda path, people: as_csv(path, interactions(people)),
    "furniture.xlsx": lambda path, people: as_xlsx(path, furniture(people)),
    "next-month.csv": lambda path, people: as_csv(path, staff(people, 1)),
    "schedule.xml": as_schedule,
    "schedule-again.xml": lambda path, people: path.write_bytes(path.with_name("schedule.xml").read_bytes()),
}


def measured(folder, name):
    """The processor seconds and the peak memory of one import."""
    flags = ["--full-list"] if name == "next-month.csv" else []
    command = [sys.executable, "-m", "fmdesk", "import", folder / "p.fmdesk", folder / name, *flags]
    quiet = subprocess.DEVNULL
    child = subprocess.Popen(command, env=os.environ | {"FMDESK_HOME": str(folder)}, stdout=quiet, stderr=quiet)
    _, status, used = os.wait4(child.pid, 0)
    assert status == 0, f"{name} was not imported"
    return used.ru_utime + used.ru_stime, used.ru_maxrss


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Compiling at each start would hide the growth.
    figures = {}
    for people in (USUAL_PEOPLE, 10 * USUAL_PEOPLE):
        with tempfile.TemporaryDirectory() as folder:
            for name in sys.argv[1:] or STEPS:
                print(f"{name}, for {people:,} people", file=sys.stderr)
                STEPS[name](Path(folder) / name, people)
                figures.setdefault(name, []).append(measured(Path(folder), name))
    for name, ((small_time, small_memory), (large_time, large_memory)) in figures.items():
        report(f"{name}: time, {small_time:.1f} s to {large_time:.1f} s", large_time / small_time, 10, "×")
        report(f"{name}: memory", large_memory / small_memory, 10, "×")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
