"""What a cell of a table can hold."""

from datetime import date, time, timedelta

Cell = str | float | bool | date | time | timedelta  # An empty cell is "".


class Clearing(str):
    """The cell that asks for a stored value to be emptied. It reads as blank."""

    WORD = "(clear)"


class Faulty(str):
    """A cell that has an error in place of its value. It reads as blank, and `fault` says what it holds."""

    fault: str


def faulty(fault: str) -> Faulty:
    cell = Faulty()
    cell.fault = fault
    return cell
