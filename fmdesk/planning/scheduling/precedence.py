"""The links between tasks, with those of summaries passed down to their tasks. Levelling and sequencing use it."""

from collections.abc import Iterator
from typing import NamedTuple

from fmdesk.model.scheduling.schedules import Link, LinkKind
from fmdesk.planning.scheduling.network import Network, Timing
from fmdesk.planning.scheduling.scheduler import lagged


class Precedence(NamedTuple):
    """A precedence between two tasks, neither of which is a summary."""

    before: Timing
    after: Timing
    link: Link
    linked: Timing  # The task itself, or the summary around it, that the link comes from.

    @property
    def from_finish(self) -> bool:
        return self.link.kind in (LinkKind.FINISH_START, LinkKind.FINISH_FINISH)

    @property
    def to_finish(self) -> bool:
        return self.link.kind in (LinkKind.FINISH_FINISH, LinkKind.START_FINISH)

    def required_instant(self, start: int, finish: int) -> int:
        """Return the instant that the later task waits for, given the dates of the earlier one."""
        at = finish if self.from_finish else start
        return lagged(at, self.link, self.linked, self.after.time, 1) if self.link.lag else at

    def earliest_start(self, start: int, finish: int) -> int:
        """Return the earliest start of the later task, given the dates of the earlier one."""
        at, time, duration = self.required_instant(start, finish), self.after.time, self.after.duration
        if not duration:
            return at
        return time.start[time.work[at] - duration if self.to_finish else time.work[at]]


def finish_from(node: Timing, start: int) -> int:
    """Return when a task would finish if it started at that instant."""
    return node.time.finish[node.time.work[start] + node.duration] if node.duration else start


def _leaves(node: Timing) -> Iterator[Timing]:
    if not node.is_summary:
        yield node
    for child in node.children:
        yield from _leaves(child)


def precedences_by_task(network: Network) -> dict[Timing, list[Precedence]]:
    """Map every task that is no summary to its precedences, in dependency order."""
    waits: dict[Timing, list[Precedence]] = {}
    for node, _ in network.steps:
        if node.parent and not node.is_summary:
            own = waits[node] = []
            for linked, link in (*node.predecessors, *node.parent.inherited):
                found = [Precedence(leaf, node, link, linked) for leaf in _leaves(linked)]
                if found and not found[0].from_finish:
                    # A summary starts with its first task, so waiting for any one of them is enough.
                    found = [min(found, key=lambda wait: wait.before.start_at)]
                own += found
    return waits
