"""A revised drawing keeps people in the rooms that they sit in."""

import ezdxf

from fmdesk import api


def import_plan(feed, outlines):
    """Each outline is its label, its left edge and its side. A label stands in the top left corner."""
    drawing = ezdxf.new()
    for text, left, side in outlines:
        low = 0 if side > 2 else 0.5
        corners = [(left, low), (left + side, low), (left + side, low + side), (left, low + side)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "RM$"})
        place = {"layer": "RM$TXT", "insert": (left + 0.2, low + side - 0.4), "height": 0.2}
        drawing.modelspace().add_text(text, dxfattribs=place)
    drawing.saveas(feed.folder / "plan.dxf")
    return api.import_file(feed.path, feed.folder / "plan.dxf", unit="m", floor="1")


def test_a_new_desk_with_a_used_number_moves_nobody(feed):
    plan = [("101", 0, 5), ("102", 6, 5), ("103", 12, 5), ("1", 7, 1.5), ("1", 13, 1.5)]
    import_plan(feed, plan)
    feed("Name,Room,Desk\nAnn,102,1\nBob,103,1")
    assert import_plan(feed, [*plan, ("1", 1, 1.5)]).summary == "Added 1 workstation."
    desks = [each for each in feed.listed("spaces", "parent", "occupants") if each[0]]
    assert desks == [("101", 0), ("102", 1), ("103", 1)]


def test_renumbered_rooms_are_known_by_their_places(feed):
    import_plan(feed, [("101", 0, 5), ("102", 6, 5)])
    feed("Name,Room\nAnn,102")
    import_plan(feed, [("1.01", 0, 5), ("1.02", 6, 5)])
    assert feed.listed("spaces", "code", "occupants") == [("1.01", 0), ("1.02", 1)]
