"""What automatic seating is asked to do, and what it answers. Nothing here needs NumPy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fmdesk.model.naming import counted

_MOST_OF_THE_GAIN = 0.7


@dataclass(frozen=True)
class SeatingRequest:
    """What the user asks of automatic seating."""

    seconds: float = 20.0
    seed: int = 0
    most_moves: int | None = None
    empty_ids: tuple[str, ...] = ()  # Buildings, floors and spaces that everyone must leave.
    floors: Mapping[str, str] | None = None  # If given, only these people move, each to that floor.
    share: bool = False  # Whether people whose office days differ are put at one desk.


class Option(NamedTuple):
    """The seating with the least walking that was found for one number of moves."""

    moves: int
    walking: float
    seats: Sequence[int]  # For each of the proposal's people, a number among its spaces.


@dataclass(frozen=True)
class Proposal:
    """The result of automatic seating: options that trade moves against walking."""

    brief: SeatingRequest
    before: Mapping[str, str | None]
    people: Sequence[str]
    spaces: Sequence[str]
    options: Sequence[Option]  # Each has more moves and less walking than the one before.
    walking_before: float
    unseated: Mapping[str, str]  # Why each could not be given a seat that suits.
    evicted: frozenset[str]  # Those of them who cannot keep their present seat either.
    caveat: str
    companions: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Who shares a desk with each of `people`.
    settled: Mapping[str, str | None] = field(default_factory=dict)  # Moves that every option makes.

    @property
    def chosen(self) -> Option:
        """The best option within the limit on moves."""
        cap = self.brief.most_moves
        return [each for each in self.options if cap is None or each.moves <= cap][-1]

    def moves(self, option: Option) -> dict[str, str | None]:
        """Map each person whom the option moves to their new space, or to None if they lose their seat."""
        seats = {person: self.spaces[seat] for person, seat in zip(self.people, option.seats, strict=True)}
        seats |= {other: seats[each] for each in self.people for other in self.companions.get(each, ())}
        moves: dict[str, str | None] = {each: seat for each, seat in seats.items() if seat != self.before[each]}
        return moves | dict.fromkeys(self.evicted) | dict(self.settled)

    @property
    def sharing_text(self) -> str:
        shared = [len(self.companions[each]) + 1 for each in self.people if self.companions.get(each)]
        return f" {sum(shared):,} people share {counted(len(shared), 'desk')}." if shared else ""

    def share(self, option: Option) -> float:
        """Return the option's share of the gain between making only the needed moves and making all."""
        first, last = self.options[0].walking, self.options[-1].walking
        return (first - option.walking) / (first - last) if first > last else 1.0

    def benefit(self, option: Option | None = None) -> str:
        """Say what an option gains. The default is the one with the fewest moves that gives most of the gain."""
        if len(self.options) < 2:
            return ""
        if self.options[0].walking <= self.options[-1].walking:
            return "The moves shorten no walk: they meet needs, or keep departments together."
        option = option or next(each for each in self.options if self.share(each) >= _MOST_OF_THE_GAIN)
        verb = "gives" if option.moves == 1 else "give"
        return f"{counted(option.moves, 'move')} {verb} {self.share(option):.0%} of the gain."
