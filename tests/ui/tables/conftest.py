from datetime import date
from decimal import Decimal

import pytest

from fmdesk.model.furniture.items import Item
from tests.support.tables import Table


@pytest.fixture
def people(user):
    """Ann, Bob, Cy and Di, in that order."""
    return Table(
        user.page("People/People").view, "Name", "Employee ID", "Department", "Floor", "Space", "Title", "Phone"
    )


@pytest.fixture
def register(user, office):
    """A1 to A4, and then the chair C1, which has no cost."""
    rows = (
        ("A1", "Desk", "400", "EUR", date(2024, 1, 31)),
        ("A2", "Lamp", "19.99", "EUR", date(2025, 6, 1)),
        ("A3", "Desk", "1200.5", "EUR", None),
        ("A4", "Lamp", "30", "USD", date(2026, 2, 1)),
    )
    office.put(*(Item(tag=t, name=n, cost=Decimal(c), currency=u, purchased=p) for t, n, c, u, p in rows))
    view = user.page("Furniture/FF&E register").view
    purchased = next(each.title for each in view.records.fields if each.name == "purchased")
    table = Table(view, "Tag", "Name", "Cost", purchased, "Space")
    table.purchased = purchased
    return table
