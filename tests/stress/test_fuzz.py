import pytest

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.plans.dxf.content import Text
from fmdesk.ui.tables.cell_text import from_calc_html, from_tabbed
from fmdesk.ui.tables.column import Cell
from tests.stress.fuzz import PARSERS, fuzz


@pytest.mark.parametrize("name", PARSERS)
def test_changed_input_gives_a_sound_result_or_a_refusal(name, tmp_path, qapp):
    assert fuzz(name, tmp_path, 150, seed=0).accepted >= 10  # Or else only the refusals would be tested.


CALC = '<meta name="generator" content="LibreOffice"><table><tr>%s</tr></table>'


def test_malformed_html_is_read_or_gives_way_to_the_plain_text():
    # Later patch releases of Python skip a malformed declaration, where earlier ones give up.
    assert [[cell.text for cell in row] for row in from_calc_html(CALC % "<td>1</td><![td>")] in ([], [["1"]])


@pytest.mark.parametrize("code", ["YYYY-MM-DD", "0"])
def test_a_pasted_number_that_no_spreadsheet_can_hold_stays_text(code):
    assert from_calc_html(CALC % f'<td sdval="1e9999999" sdnum="1033;0;{code}">big</td>') == [[Cell("big")]]


def test_a_pasted_block_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "PASTED_CELLS", 6)
    assert len(from_tabbed("a\tb\n" * 3)) == len(from_calc_html(CALC % "<td rowspan=3 colspan=2></td>")) == 3
    with pytest.raises(Refused, match="the limit is 6 cells"):
        from_tabbed("a\tb\n" * 4)
    for cells in ("<td rowspan=999 colspan=999></td>", "<td colspan=3></td><tr><tr><td></td>"):
        with pytest.raises(Refused, match="the limit is 6 cells"):
            from_calc_html(CALC % cells)


def test_only_the_start_of_a_very_long_line_is_searched_for_labels():
    assert Text(" 101 \n" + "9" * 100_000, 0, 0, 1).lines == ["101", "9" * 300]
