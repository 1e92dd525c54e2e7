"""The case for giving up floors in words, for the window, the command line and paper alike."""

from statistics import mean
from typing import TYPE_CHECKING

from fmdesk.model.naming import counted, date_text, listed
from fmdesk.model.seating.weekdays import WORKING_WEEK

if TYPE_CHECKING:
    from fmdesk.planning.hybrid.release import Release

WEEK_TITLES = ("People in", *WORKING_WEEK, "Days a year with too few desks")


def verdict(case: "Release") -> str:
    figures = f"The busiest day has {case.peak:,} in, for {counted(case.seats_left, 'seat')}."
    return f"Yes, {case.names} can be given up. {figures}" if case.fits else f"Not as things are. {figures}"


def weeks(case: "Release") -> dict[str, list[int | None]]:
    """Return the demand on each working weekday, by where the figures come from."""
    found: dict[str, list[int | None]] = {"As stated": [case.stated[day] for day in WORKING_WEEK]}
    if case.rota:
        found["With team days"] = [case.planned[day] for day in WORKING_WEEK]
    if counts := case.measured.by_weekday:
        found["Measured average"] = [round(mean(counts[day])) if day in counts else None for day in WORKING_WEEK]
        found["Measured peak"] = [max(counts[day]) if day in counts else None for day in WORKING_WEEK]
    return found


def week_rows(case: "Release") -> list[tuple[str, ...]]:
    """Return the rows under WEEK_TITLES."""
    short = {
        "As stated": case.days_short(case.stated),
        "With team days": case.days_short(case.planned),
        "Measured peak": case.measured_days_short,
    }
    return [
        (name, *("–" if each is None else f"{each:,}" for each in (*week, short.get(name))))
        for name, week in weeks(case).items()
    ]


def what_it_takes(case: "Release") -> list[str]:
    rehousing, steps = case.rehousing, []
    if case.rota:
        again = ", which changes days that an earlier rota chose" if case.reopens_rota else ""
        steps.append(f"Team days for {counted(len(case.rota.days), 'person')}{again}.")
    if case.on_the_rota and not case.reopens_rota:
        steps.append(f"Keeping to the team days that have been chosen for {counted(case.on_the_rota, 'person')}.")
    if movers := sum(seat is not None for seat in rehousing.moves.values()):
        sharing = rehousing.without_own_desk - rehousing.in_rooms
        parts = (
            (movers - rehousing.without_own_desk, "to a desk of their own"),
            (sharing, "to a shared desk or a neighbourhood"),
            (rehousing.in_rooms, "to a room in which they take a desk that is free that day"),
        )
        steps.append(f"Moves for {counted(movers, 'person')}: {listed(f'{n:,} {text}' for n, text in parts if n)}.")
    return steps


def cautions(case: "Release") -> list[str]:
    found = []
    if not case.measured.by_day:
        found.append("No attendance has been imported, so the case rests on the stated office days alone.")
    elif short := case.measured_days_short:
        found.append(
            f"If people keep coming as they have, some find no desk on about {counted(short, 'day')} a year: "
            f"the measured peak is {case.measured.peak:,}, for {counted(case.measured_seats, 'seat')}."
        )
    if case.measured.by_day and case.measured_seats != case.seats_left:
        found.append(
            f"Attendance covers only some buildings. It is set against {counted(case.measured_seats, 'seat')}: "
            "those that they keep, and any that are spare in the others."
        )
    if seatless := sum(
        case.rehousing.before[each] is None for each in (*case.rehousing.moves, *case.rehousing.unseated)
    ):
        found.append(f"The figures include {counted(seatless, 'person')} with no seat yet.")
    if case.unpriced:
        found.append(f"No yearly cost is set for {listed(case.unpriced)}.")
    return found


def lease_text(case: "Release") -> str:
    return f"The lease ends on {date_text(case.lease_end)}." if case.lease_end else "No lease end is set."
