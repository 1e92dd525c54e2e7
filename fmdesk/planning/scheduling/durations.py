"""Durations and lags as people type and read them."""

import re

from fmdesk.errors import Refused
from fmdesk.model.scheduling.calendars import LONGEST_DURATION, MINUTES_PER_DAY, WORKING_DAY
from fmdesk.model.scheduling.schedules import LagUnit

# Each unit's working and elapsed minutes.
_UNITS = {
    name: minutes
    for names, minutes in (
        ("m min mins minute minutes", (1, 1)),
        ("h hr hrs hour hours", (60, 60)),
        ("d dy day days", (WORKING_DAY, MINUTES_PER_DAY)),
        ("w wk wks week weeks", (5 * WORKING_DAY, 7 * MINUTES_PER_DAY)),
        ("mo mon mons month months", (20 * WORKING_DAY, 30 * MINUTES_PER_DAY)),
    )
    for name in names.split()
}
_PART = re.compile(r"\s*([0-9]{1,9}(?:[.,][0-9]{1,9})?|[.,][0-9]{1,9})\s*([a-z]*)\??\s*")
_PERCENT = re.compile(r"([+-]?)\s*([0-9]{1,5})\s*(e?)%")


def parse_duration(text: str, *, elapsed: bool = False, bare_unit: str = "d") -> tuple[int, bool]:
    """Read '3d', '1d 4h', '1,5 days', '2ed' or '0:30'. Returns the minutes, and whether they are elapsed."""
    rest = text.strip().lower()
    if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])(?::00)?", rest):
        return int(clock[1]) * 60 + int(clock[2]), elapsed
    parts: list[tuple[float, tuple[int, int]]] = []
    while rest and (part := _PART.match(rest)):
        unit = part[2] or bare_unit
        if unit not in _UNITS and unit[0] == "e":
            unit, elapsed = unit[1:], True
        if unit not in _UNITS or (parts and not part[2]):
            break
        parts.append((float(part[1].replace(",", ".")), _UNITS[unit]))
        rest = rest[part.end() :]
    if rest or not parts:
        raise Refused(f"“{text}” is not a duration. Write it like 2d, 4h or 30m, or 2ed for days on the clock.")
    total = round(sum(number * (on_clock if elapsed else working) for number, (working, on_clock) in parts))
    if total > LONGEST_DURATION:
        raise Refused(
            f"“{text}” is too long: the limit is {LONGEST_DURATION // 60:,} hours, which is 20 years on the clock."
        )
    return total, elapsed


def format_duration(minutes: int, *, elapsed: bool = False) -> str:
    mark = "e" if elapsed else ""
    days, rest = divmod(abs(minutes), MINUTES_PER_DAY if elapsed else WORKING_DAY)
    parts = [f"{count}{mark}{unit}" for count, unit in zip((days, *divmod(rest, 60)), "dhm", strict=True) if count]
    return ("-" if minutes < 0 else "") + (" ".join(parts) or f"0{mark}d")


def parse_lag(text: str) -> tuple[int, LagUnit]:
    """Read '+2d', '-4h', '3ed' or '50%'. An empty text is no lag."""
    text = text.strip().lower().replace("−", "-")
    if not text:
        return 0, LagUnit.WORKING
    sign = -1 if text[0] == "-" else 1
    if percent := _PERCENT.fullmatch(text):
        return sign * int(percent[2]), LagUnit.ELAPSED_PERCENT if percent[3] else LagUnit.PERCENT
    minutes, elapsed = parse_duration(text[1:] if text[0] in "+-" else text)
    return sign * minutes, LagUnit.ELAPSED if elapsed else LagUnit.WORKING


def format_lag(lag: int, unit: LagUnit) -> str:
    if not lag:
        return ""
    if unit in (LagUnit.PERCENT, LagUnit.ELAPSED_PERCENT):
        return f"{lag:+d}{'e' if unit is LagUnit.ELAPSED_PERCENT else ''}%"
    return ("+" if lag > 0 else "") + format_duration(lag, elapsed=unit is LagUnit.ELAPSED)
