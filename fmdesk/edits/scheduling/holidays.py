"""Public holidays, from the holidays library, and what it does not know."""

import re
import warnings
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from functools import cache

from fmdesk.errors import Refused
from fmdesk.model.scheduling.calendars import Calendar, CalendarException

_YEARS_BACK, _YEARS_AHEAD = 2, 15


def holiday_countries() -> dict[str, str]:
    """Return each country's name, by its code."""
    from holidays.registry import COUNTRIES

    return {code: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()}


def holiday_regions(country: str) -> dict[str, str]:
    """Return the name of each region of a country, by its code."""
    import holidays

    if country not in holiday_countries():
        return {}
    names = holidays.country_holidays(country).get_subdivision_aliases()
    return {code: max(aliases, key=len, default=code) for code, aliases in names.items()}


def _look_up(country: str, region: str, years: Iterable[int]) -> tuple[dict[date, str], bool]:
    """Return the holidays, and whether the library says that it lacks some, as for feasts that follow the moon."""
    import holidays

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = holidays.country_holidays(country, subdiv=region or None, years=years, language="en_US")
        except NotImplementedError:
            raise Refused(f"No public holidays are known for {country} {region}".strip() + ".") from None
    return dict(found.items()), any(each.category is UserWarning for each in caught)


@cache
def regional_holidays(country: str, year: int) -> list[str]:
    """Name the holidays that only regions have, the most widespread first. With any, the region matters."""
    national = _look_up(country, "", [year])[0]
    names = [
        name
        for region in holiday_regions(country)
        for day, name in sorted(_look_up(country, region, [year])[0].items())
        if day not in national
    ]
    return sorted(dict.fromkeys(names), key=names.count, reverse=True)


def unknown_years(country: str, region: str, years: Collection[int]) -> list[int]:
    """Return those of the years for which the library has no holidays, or only some."""
    found = {year: _look_up(country, region, [year]) for year in sorted(years)}
    return [year for year, (days, is_partial) in found.items() if is_partial or not days]


def _exceptions(country: str, region: str, years: Collection[int]) -> list[CalendarException]:
    days = _look_up(country, region, years)[0]
    return [CalendarException(first=day, last=day, name=name) for day, name in sorted(days.items())]


def with_holidays(calendar: Calendar, country: str, region: str, today: date) -> Calendar:
    """Return the calendar with the public holidays of a country and region, or with none if no country is given."""
    if not country:
        return replace(calendar, country="", region="", holidays=())
    years = range(today.year - _YEARS_BACK, today.year + _YEARS_AHEAD + 1)
    return replace(calendar, country=country, region=region, holidays=tuple(_exceptions(country, region, years)))


def with_years(calendar: Calendar, years: Collection[int]) -> Calendar:
    """Add the holidays of those years that the calendar has none for. The stored ones stay, so no plan shifts."""
    lacking = set(years) - {each.first.year for each in calendar.holidays}
    if not (lacking and calendar.country in holiday_countries()):
        return calendar
    days = (*calendar.holidays, *_exceptions(calendar.country, calendar.region, lacking))
    return replace(calendar, holidays=tuple(sorted(days, key=lambda each: each.first)))
