"""The fields that the find-a-colleague page can hold."""

from collections.abc import Iterable
from enum import StrEnum

from fmdesk.errors import Refused


class PageField(StrEnum):
    """What the page can say of people. Places always go in, and needs, notes, costs and scenarios never do."""

    NAMES = "names"
    DEPARTMENTS = "departments"
    OFFICE_DAYS = "office-days"
    MOVES = "moves"
    TITLES = "titles"
    EMAILS = "emails"
    PHONES = "phones"


USUAL_FIELDS = (PageField.NAMES, PageField.DEPARTMENTS, PageField.OFFICE_DAYS, PageField.MOVES)


def page_fields(names: Iterable[str] | str) -> list[PageField]:
    """Return the fields with those names, which may be separated by commas."""
    given = names if isinstance(names, str) else ",".join(names)
    words = [each.strip().lower() for each in given.split(",") if each.strip()]
    if unknown := [each for each in words if each not in list(PageField)]:
        raise Refused(f"The page has no field “{unknown[0]}”. Choose from {', '.join(PageField)}.")
    if PageField.NAMES not in words:
        raise Refused("The other fields need “names” beside them. For a page of rooms alone, give --no-personal-data.")
    return list(map(PageField, words))
