"""Fuzzing the files that crews and departments send back. Whatever is accepted must be saved, and only once."""

import json
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace

from fmdesk.errors import Refused
from fmdesk.exchange.seat_choices.importing import preview_answer
from fmdesk.exchange.seat_choices.reader import answer_in
from fmdesk.exchange.seat_choices.writer import write_workbooks
from fmdesk.exchange.tables.workbooks import read_workbook
from fmdesk.exchange.web.crew_file import parse_crew_file
from fmdesk.exchange.web.crew_import import preview_crew_file
from fmdesk.model.moves.lines import Destination, Placement
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.progress import no_progress
from fmdesk.reports.output import ensure_application
from tests.stress.mutation import mutated, with_a_value_changed
from tests.support.crews import crew_file
from tests.support.office import NOW, Office, march


@contextmanager
def _restack(path):
    with Office(path) as office:
        office.project.set_today(march(1))
        office.task("Wave 1", on=march(5))
        for who, to in (("Ann", "2.02"), ("Bob", "1.01-1"), ("Cy", Destination.LEAVING), ("C1", "1.02")):
            office.line("Wave 1", who, to)
        yield office


def _ids(office):
    """In an order that does not depend on the ids, which are random."""
    return [each.id for each in office.project.records()]


def _import_twice(office, preview, check=lambda: None):
    change = preview().change
    if change.pairs:
        try:
            office.apply(change)
        except Refused as refusal:
            raise AssertionError(f"the preview could not be applied: {refusal}") from None
        check()
        assert preview().change.pairs == (), "a second import changes something"
        office.document.undo()


@contextmanager
def crew_files(folder):
    with _restack(folder / "crew.fmdesk") as office:
        good = crew_file(office, "Wave 1", ["Ann", "Bob"], {"Ann": "Lamp\nKey", "Chair C1": "Torn"}).decode()
        times = ("0001-01-01T00:00:00", "9999-12-31T23:59:59", "2027-03-02T00:00:00", "2027-03-05T16:00:00Z")
        values = [None, True, -1, 2**70, 1.5, [], {}, "\ud800", *times, *_ids(office)]

        def make(chance):
            if chance.random() < 0.3:
                return mutated(chance, [good], ("null", "[[[[", "\\ud800", "\\u0000")), False
            data = json.loads(good)
            for _ in range(chance.randint(1, 3)):
                with_a_value_changed(chance, data, values)
            return json.dumps(data), chance.random() < 0.5

        def check(text, trust):
            file = parse_crew_file(text.encode(), "ticks.json")
            _import_twice(
                office, lambda: preview_crew_file(office.project, file, "ticks.json", march(8, 9), trust=trust)
            )

        yield make, check


@contextmanager
def seat_workbooks(folder):
    ensure_application()
    with _restack(folder / "seats.fmdesk") as office:
        rooms = {"1.01": "Finance", "2.02": "Finance", "2.01": "Sales"}
        office.put(*(Placement(subject_id=office[name].id, space_id=office[code].id) for code, name in rooms.items()))
        office.apply(write_workbooks(office.project, folder, [office["Finance"]], None, NOW).change)
        seats, desks, _ = read_workbook(path := folder / "Seats for Finance.xlsx", no_progress)
        names = [row[0] for row in desks.rows[1:]]
        values = ["", 1.1, True, NOW, "Di", "2.01-2", *names, *_ids(office)]
        theirs = [office[f"2.01-{number}"].id for number in (1, 2, 3)]

        def make(chance):
            grids = deepcopy([seats.rows, desks.rows])
            for row in grids[0][9:]:
                row[5] = chance.choice(names)
            for _ in range(chance.randint(0, 4)):
                with_a_value_changed(chance, chance.choice(chance.choice((grids[0][8:], grids[0], grids[1]))), values)
            return grids, chance.random() < 0.5

        def nobody_takes_the_desks_of_sales():
            stays = occupancy(office.project).people
            assert [stays.present(each, IN_THE_END) for each in theirs] == [[office["Di"].id], [], []]
            assert [each.message for each in office.problems() if each.code == "over-capacity"] == []

        def check(grids, trust):
            answer = answer_in([replace(seats, rows=grids[0]), replace(desks, rows=grids[1])], path)
            _import_twice(
                office,
                lambda: preview_answer(office.project, answer, path.name, NOW, trust=trust),
                nobody_takes_the_desks_of_sales,
            )

        yield make, check
