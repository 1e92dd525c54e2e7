"""What holds for any block, any paste and any filter."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication

from fmdesk.document import Document
from fmdesk.model.furniture.items import Item
from fmdesk.model.seating.actors import Person
from fmdesk.model.views import ColumnFilter, Criteria, SortKey, TextMatch
from fmdesk.ui.commands import file
from fmdesk.ui.fields.items import ITEM
from fmdesk.ui.tables import copying, pasting
from fmdesk.ui.tables.records import RecordModel
from fmdesk.ui.tables.view import RecordView
from tests.support.generated import TEXTS, comparable
from tests.support.user import User

PAGES = (
    *("People/People", "People/Departments", "Furniture/FF&E register", "Furniture/Types", "Furniture/Models"),
    *("Furniture/Inventories", "Spaces/Rooms", "Spaces/Floors", "Workstations/Workstations", "Schedule/Move orders"),
    *("Schedule/Resources", "Space planning/Programs", "Space planning/Interactions", "Tasks"),
)
AWKWARD = (*TEXTS, "'=x", '"quoted"', "-5", "a;b", "1,5")


@pytest.fixture
def sample(window, qtbot):
    """The sample, with awkward texts and numbers in its first rows."""
    user = User(window, qtbot)
    user.run(file.open_sample)
    project = user.workspace.project

    def spoil(draft):
        people, items = (
            sorted(project.all(Person), key=lambda e: e.name),
            sorted(project.all(Item), key=lambda e: e.tag),
        )
        for number, (text, person, item) in enumerate(zip(AWKWARD, people, items, strict=False)):
            draft.update(person, title=text, phone=AWKWARD[-number])
            draft.update(item, name=text, height=1 / (number + 3), cost=Decimal(number) / 8, currency="USD")

    assert user.workspace.edit("Spoil", spoil)
    return user


def select_any_block(user, data):
    page = data.draw(st.sampled_from(PAGES))
    view = user.timeline.table if page == "Tasks" else user.page(page).findChild(RecordView)
    if page == "Tasks":
        user.page("Plan")
    model = view.records
    for column in range(len(model.columns)):
        view.show_column(column, True)
    rows, columns = st.integers(0, max(min(len(model.ids), 30) - 1, 0)), st.sampled_from(view.shown_columns())
    view.go_to(data.draw(rows), data.draw(columns))
    view.go_to(data.draw(rows), data.draw(columns), extend=True)
    return view


@pytest.mark.parametrize(("locale", "units"), [("en_GB", "Metres"), ("de_DE", "Feet")])
def test_copying_any_block_and_pasting_it_back_changes_nothing(sample, locale, units):
    QLocale.setDefault(QLocale(locale))
    sample.menu(units)
    document, clipboard = sample.workspace.document, QGuiApplication.clipboard()

    @settings(max_examples=120)
    @given(st.data(), st.booleans())
    def check(data, only_as_text):
        view = select_any_block(sample, data)
        if view.selected_rows():
            copying.copy(view)
            if only_as_text:  # As from a spreadsheet that has kept each cell as it came.
                clipboard.setText(clipboard.text())
            pasting.paste(view)
            assert (document.undo_name, view.records.refusals, sample.message) == ("Spoil", {}, "Nothing has changed.")

    check()


def test_any_paste_followed_by_undo_restores_every_record(sample):
    workspace, changed = sample.workspace, []
    before = {each.id: each for each in workspace.project.records()}
    texts = (
        "",
        "7",
        "=2*3",
        "2027-03-10",
        "Yes",
        "3d",
        "Finance",
        "New",
        "1.02-3",
        "2.01",
        "Floor 1",
        "Desk",
        "A000003",
    )

    @settings(max_examples=120)
    @given(st.data(), st.lists(st.lists(st.sampled_from(texts), min_size=1, max_size=5), min_size=1, max_size=4))
    def check(data, rows):
        view = select_any_block(sample, data)
        QGuiApplication.clipboard().setText("".join("\t".join(row) + "\n" for row in rows))
        pasting.paste(view, as_new_rows=view.records.can_add and data.draw(st.booleans()))
        if workspace.document.undo_name == "Paste":
            changed.append(view.name)
            workspace.document.undo()
        assert workspace.document.undo_name == "Spoil"
        assert {each.id: each for each in workspace.project.records()} == before

    check()
    assert len(set(changed)) > 8
    with Document(workspace.document.path, read_only=True) as saved:
        assert comparable(saved.project) == comparable(workspace.project)


NAMES = ("", "Desk", "desk", "Desk 2", "Desk 10", "Lamp", "Stool")
DAYS = (None, date(2024, 1, 31), date(2025, 6, 1), date(2026, 2, 1))
FIELDS = [each for name in ("name", "cost", "purchased") for each in ITEM if each.name == name]
NAME, COST, PURCHASED = (each.title for each in FIELDS)
_costs = st.none() | st.integers(0, 5000).map(lambda cents: Decimal(cents) / 4)
_items = st.builds(
    Item,
    name=st.sampled_from(NAMES),
    cost=_costs,
    currency=st.sampled_from(("EUR", "USD")),
    purchased=st.sampled_from(DAYS),
)
_TEXT_TESTS = {
    TextMatch.CONTAINS: lambda name, text: text in name,
    TextMatch.LACKS: lambda name, text: text not in name,
    TextMatch.BEGINS: str.startswith,
    TextMatch.ENDS: str.endswith,
    TextMatch.EQUALS: lambda name, text: name == text,
}
_SORT_VALUES = {
    NAME: lambda item: (
        [int(p) if p.isdigit() else p for p in re.split(r"(\d+)", item.name.lower())] if item.name else None
    ),
    COST: lambda item: item.cost,
    PURCHASED: lambda item: item.purchased,
}


def plainly_sorted(items, keys):
    for key in reversed(keys):
        value = _SORT_VALUES[key.column]
        filled = sorted((each for each in items if value(each) is not None), key=value, reverse=key.descending)
        items = filled + [each for each in items if value(each) is None]
    return items


def plain_sums(items):
    totals = defaultdict(Decimal)
    for each in items:
        if each.cost is not None:
            totals[each.currency] += each.cost
    return "; ".join(f"{amount:,.2f} {currency}" for currency, amount in sorted(totals.items()))


def test_filters_groups_and_totals_equal_a_plain_calculation(user):
    sort_keys = st.builds(SortKey, column=st.sampled_from(list(_SORT_VALUES)), descending=st.booleans())

    @settings(max_examples=300)
    @given(
        items=st.lists(_items, max_size=40),
        word=st.sampled_from(("", "", "", "des", "lamp")),
        ticks=st.tuples(st.sets(st.sampled_from(NAMES), max_size=4), st.sampled_from((False, False, True))),
        text=st.tuples(st.sampled_from(TextMatch), st.sampled_from(("", "", "desk", "0"))),
        costs=st.tuples(st.none() | _costs, st.none() | _costs),
        since=st.sampled_from((None, *DAYS)),
        keys=st.lists(sort_keys, max_size=3, unique_by=lambda each: each.column),
    )
    def check(items, word, ticks, text, costs, since, keys):
        least, most = ("" if each is None else str(each) for each in costs)
        filters = (
            ColumnFilter(column=NAME, values=tuple(ticks[0]), only_those=ticks[1], match=text[0], text=text[1]),
            ColumnFilter(column=COST, least=least, most=most),
            ColumnFilter(column=PURCHASED, least=str(since or "")),
        )
        passing = [
            each
            for each in items
            if word in each.name.lower()
            and (each.name in ticks[0]) == ticks[1]
            and (not text[1] or _TEXT_TESTS[text[0]](each.name.lower(), text[1]))
            and (costs[0] is None or (each.cost is not None and each.cost >= costs[0]))
            and (costs[1] is None or (each.cost is not None and each.cost <= costs[1]))
            and (since is None or (each.purchased is not None and each.purchased >= since))
        ]
        ordered = plainly_sorted(passing, keys)
        model = RecordModel(user.window, user.workspace, FIELDS, lambda: items)
        model.reload()
        model.set_criteria(criteria := Criteria(words=word, filters=filters, sort=tuple(keys), totals=True))
        assert model.ids == [each.id for each in ordered]
        if passing:
            assert (model.caption(len(passing)), model.text(len(passing), 1)) == (
                f"Total ({len(passing)})",
                plain_sums(passing),
            )
        model.set_criteria(replace(criteria, group_by=PURCHASED))
        descending = any(each.column == PURCHASED and each.descending for each in keys)
        expected = []
        for day in (*sorted(DAYS[1:], reverse=descending), None):
            if members := [each for each in ordered if each.purchased == day]:
                title = f"{day:%a} {day.day} {day:%b %Y}" if day else "(Blanks)"
                expected += [(f"{title} ({len(members)})", plain_sums(members)), *(each.id for each in members)]
        assert [each or (model.caption(row), model.text(row, 1)) for row, each in enumerate(model.ids)] == expected
        model.deleteLater()

    check()
