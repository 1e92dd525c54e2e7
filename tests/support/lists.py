"""Importing a table, written in the test, into the small office on a day that the test chooses."""

from fmdesk.exchange.tables.importing import preview_tables, tables_in
from fmdesk.exchange.tables.sheets import parse_text
from fmdesk.exchange.tables.table import TableOptions
from tests.support.office import NOW


def preview(office, text, now=NOW, decisions=None, **options):
    tables, _ = tables_in([parse_text(text, "list.csv")], TableOptions(**options))
    return preview_tables(office.project, tables, "Import", now, decisions=decisions)


def load(office, text, now=NOW, decisions=None, **options):
    """Import the list, which must have no bad row, and return the texts of its differences by group."""
    found = preview(office, text, now, decisions, **options)
    assert not found.bad_rows
    office.apply(found.change)
    groups = {}
    for each in found.differences:
        groups.setdefault(each.key.group, []).append(each.text)
    return groups


def deciding(office, text, group, accepted, about="", **options):
    """The decisions that accept or decline a group, or those of its rows that begin with `about`."""
    differences = preview(office, text, **options).differences
    keys = [each.key for each in differences if each.key.group is group and each.text.startswith(about)]
    assert keys
    return dict.fromkeys(keys, accepted)
