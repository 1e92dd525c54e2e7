"""The `sequence` command."""

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.document import Document
from tests.support.restacks import Restack, replay

RING = [*range(1, 6), 0]


def sequence(path, *flags):
    return main(["sequence", str(path), "--schedule", "Restack", "--start", "2027-03-06", *flags])


def test_it_changes_the_schedule_in_place(tmp_path, capsys):
    path, restack = tmp_path / "a.fmdesk", Restack([1] * 8, list(range(6)), RING)
    Document.create(path, restack.records())
    assert sequence(path, "--per-wave", "4", "--swing", "S7", "--every", "2w", "--seconds", "60") == 0
    moves = api.list_records(path, "moves")
    assert replay(restack, moves, 4) == (2, 1)
    assert {each["start"] for each in moves} == {"2027-03-06T08:00", "2027-03-20T08:00"}
    assert "S7" in {each["to"] for each in moves}
    assert "2 waves, 1 double move" in capsys.readouterr().out


def test_a_refusal_changes_nothing(tmp_path, capsys):
    path = tmp_path / "a.fmdesk"
    Document.create(path, Restack([1] * 6, list(range(6)), RING).records())
    before = path.read_bytes()
    for flags, cause in (([], "Allow 6 in a wave"), (["--swing", "X"], "no space “X”"), (["--every", "?"], "duration")):
        assert sequence(path, "--per-wave", "4", *flags) == 2
        assert cause in capsys.readouterr().err
    assert path.read_bytes() == before
