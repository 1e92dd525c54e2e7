"""Choosing public holidays, and being told what is not known about them."""

from datetime import date

from fmdesk.edits.scheduling.holidays import with_holidays
from tests.support.user import press_ok


def choose(box, text):
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())


def test_the_region_is_asked_for_where_it_matters(user, office):
    def answer(dialog):
        choose(dialog.country, "Netherlands")
        assert (dialog.region.currentText(), dialog.caution.text()) == ("Whole country", "")
        choose(dialog.country, "United Kingdom")
        assert dialog.region.currentIndex() == -1 and "Easter Monday" in dialog.caution.text()
        dialog.accept()
        assert dialog.isVisible() and "differ by region" in dialog.error.text()
        choose(dialog.region, "England")
        press_ok(dialog)

    user.menu("Calendars", answer)
    assert {date(2027, 3, 29), date(2027, 8, 30)} <= {each.first for each in office["Standard"].holidays}


def test_a_year_with_no_holidays_is_a_problem_until_they_are_looked_up(user, office):
    def missing():
        return [each.message for each in office.problems() if each.code == "missing-holidays"]

    office.put(with_holidays(office["Standard"], "NL", "", date(2027, 1, 1)))
    for year in (2027, 2060, 2150):
        office.task(f"In {year}", on=date(year, 6, 1))
    assert "no public holidays for 2060 and 2150" in missing()[0]

    def answer(dialog):
        assert "holidays of 2150 are not known" in dialog.caution.text()
        press_ok(dialog)

    user.menu("Calendars", answer)
    assert "no public holidays for 2150." in missing()[0]
