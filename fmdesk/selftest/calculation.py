"""Checks of the holiday tables and the solvers."""

from collections import Counter
from datetime import date

from fmdesk import api
from fmdesk.edits.scheduling.holidays import holiday_countries, with_holidays
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.planning.time_limit import TimeLimit, run_cp_sat
from fmdesk.progress import no_progress
from fmdesk.selftest.trial import PEOPLE, Trial, require


def holidays(trial: Trial) -> str:
    countries = holiday_countries()
    days = with_holidays(Calendar(name="Munich"), "DE", "BY", date(2027, 1, 1)).holidays
    # The English name of a German holiday comes from a translation file.
    require((date(2027, 1, 6), "Epiphany") in {(each.first, each.name) for each in days}, "Bavaria has no Epiphany")
    return f"{len(countries)} countries"


def cp_sat(trial: Trial) -> str:
    """Asked directly, because sequencing and levelling do without it when their first plan is plainly the best."""
    from ortools.sat.python.cp_model import CpModel, CpSolver

    model, solver, hours = CpModel(), CpSolver(), (3, 4, 5)
    starts, finish = [model.new_int_var(0, 24, "") for _ in hours], model.new_int_var(0, 24, "")
    jobs = [model.new_fixed_size_interval_var(start, length, "") for start, length in zip(starts, hours, strict=True)]
    model.add_cumulative(jobs, [1] * len(jobs), 2)
    model.add_max_equality(finish, [start + length for start, length in zip(starts, hours, strict=True)])
    model.minimize(finish)
    require(all(run_cp_sat(solver, model, TimeLimit(20, no_progress))), "it proved no plan to be the best")
    require(solver.value(finish) == 7, f"two crews take {solver.value(finish)} hours over work that needs 7")
    return "the shortest plan for two crews"


def sequencing(trial: Trial) -> str:
    """Four people each want the next one's room, and only the last room is free."""
    project, day, numbers = trial.path(), date(2099, 3, 2), range(4)
    tables = (
        ["Building,Floor,Space,Capacity", *(f"HQ,1,R{each},1" for each in range(5))],
        ["Employee ID,Name,Space", *(f"{each},Person {each},R{each}" for each in numbers)],
        ["Employee ID,To Space,Date", *(f"{each},R{each + 1},{day}" for each in numbers)],
    )
    for rows in tables:
        api.import_file(project, trial.written(".csv", "\n".join(rows)), schedule="Shuffle")
    api.sequence(project, schedule="Shuffle", start=day, per_wave=2, seconds=20)
    waves = Counter(each["start"] for each in api.list_records(project, "moves"))
    require(list(waves.values()) == [2, 2] and not api.check(project), "the moves are not in two waves that work")
    return "a chain of four moves, in two waves"


def seating(trial: Trial) -> str:
    flow, along_a_corridor = [[0, 0, 9], [0, 0, 1], [9, 1, 0]], [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    require(api.assign_locations(flow, along_a_corridor, seconds=0.1)[2] == 1, "the busiest is not in the middle")
    api.seat(project := trial.sample(), scenario="Trial", seconds=0.5)
    moves = api.list_records(project, "moves", schedule="Trial")
    require(moves, "the scenario moves nobody")
    return f"a scenario with {len(moves)} moves for {PEOPLE} people"


CHECKS = (holidays, cp_sat, sequencing, seating)
