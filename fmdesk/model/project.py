"""All records of a project in memory, with indexes and a cache for what is derived from them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import wraps
from itertools import groupby
from typing import Any, Concatenate, NamedTuple, ParamSpec, Protocol, TypeVar

from fmdesk.model.base import R, Record
from fmdesk.model.change import Change
from fmdesk.model.index import FieldIndex
from fmdesk.model.info import ProjectInfo
from fmdesk.model.schema import RECORD_TYPES, REFERENCES_TO, Reference

P = ParamSpec("P")
V = TypeVar("V")


class Project:
    """The records of one project. They come back in no particular order, so sort wherever order shows."""

    def __init__(self, records: Iterable[Record] = (), today: date | None = None) -> None:
        self.today = today or date.today()  # It decides who has started and who has left.
        self._by_id: dict[str, Record] = {}
        self._by_kind: dict[type[Record], dict[str, Any]] = {kind: {} for kind in RECORD_TYPES}
        self._indexes: dict[type[Record], dict[str, FieldIndex]] = {kind: {} for kind in RECORD_TYPES}
        self._derived: dict[Hashable, Any] = {}
        self._dependants: dict[type[Record], dict[tuple[str, ...] | None, set[Hashable]]] = {
            kind: defaultdict(set) for kind in RECORD_TYPES
        }
        self._backlogs: dict[type[Record], dict[Hashable, list[Record]]] = {kind: {} for kind in RECORD_TYPES}
        for kind, run in groupby(records, type):
            self._by_kind[kind] |= {record.id: record for record in run}
        for table in sorted(self._by_kind.values(), key=len, reverse=True):
            self._by_id |= table

    @property
    def info(self) -> ProjectInfo:
        return next(iter(self.all(ProjectInfo)), None) or ProjectInfo()

    def set_today(self, today: date) -> None:
        """Tell the project the date. On a new day, all that was derived is worked out afresh."""
        if today != self.today:
            self.today = today
            self._derived.clear()
            for backlogs in self._backlogs.values():
                backlogs.clear()

    def records(self) -> Iterable[Record]:
        return self._by_id.values()

    def table(self, kind: type[R]) -> Mapping[str, R]:
        """Return the records of one type, by id."""
        return self._by_kind[kind]

    def all(self, kind: type[R]) -> Iterable[R]:
        return self.table(kind).values()

    def lookup(self, record_id: str | None) -> Record | None:
        """Return the record with that id, whatever its type, or None."""
        return self._by_id.get(record_id)  # type: ignore[arg-type]

    def find(self, kind: type[R], record_id: str | None) -> R | None:
        """Return the record with that id if it is of that type, or else None."""
        found = self.lookup(record_id)
        return found if isinstance(found, kind) else None

    def get(self, kind: type[R], record_id: str) -> R:
        """Like `find`, but raises KeyError if there is no such record."""
        found = self.lookup(record_id)
        if not isinstance(found, kind):
            raise KeyError(f"no {kind.__name__} {record_id}")
        return found

    def where(self, kind: type[R], field: str, value: Hashable) -> list[R]:
        """Return the records whose field equals the value, or is a tuple that holds it. Indexed on first use."""
        index = self._indexes[kind].get(field)
        if index is None:
            index = self._indexes[kind][field] = FieldIndex(self._by_kind[kind].values(), field)
        return index.find(value)

    def referrers(self, target: Record) -> Iterator[tuple[Reference, Record]]:
        """Yield each record that points at the target, with the reference by which it does."""
        for reference in REFERENCES_TO[type(target)]:
            for record in self.where(reference.owner, reference.field, target.id):
                yield reference, record

    def ancestors(self, record: R) -> list[R]:
        """Return the parents of a nested record, nearest first. Stops at a loop, which imported data may hold."""
        chain: list[R] = []
        seen = {record.id}
        while (parent := self.find(type(record), getattr(record, "parent_id", None))) and parent.id not in seen:
            record = parent
            chain.append(parent)
            seen.add(parent.id)
        return chain

    def descendants(self, record: R) -> list[R]:
        family = [record]
        for member in family:
            family.extend(child for child in self.where(type(record), "parent_id", member.id) if child.id != record.id)
        return family[1:]

    def snapshot(self) -> "Project":
        """Return a copy for another thread. Records are immutable, so they are shared."""
        copy = Project(today=self.today)
        copy._by_id, copy._by_kind = self._by_id.copy(), {kind: each.copy() for kind, each in self._by_kind.items()}
        return copy

    def apply(self, change: Change) -> None:
        """Change the records in place. Only the document and scratch copies do this; all else builds a Change."""
        for before, after in change.pairs:
            self._swap(before, after)

    @contextmanager
    def trying(self, change: Change) -> Iterator[None]:
        """Apply the change, and take it back if the block fails."""
        self.apply(change)
        try:
            yield
        except BaseException:
            self.apply(change.inverse())
            raise

    def _swap(self, before: Record | None, after: Record | None) -> None:
        if before is not None:
            kind = type(before)
            if after is None:
                del self._by_id[before.id], self._by_kind[kind][before.id]
            for index in self._indexes[kind].values():
                index.remove(before)
        if after is not None:
            kind = type(after)
            self._by_id[after.id] = self._by_kind[kind][after.id] = after
            for index in self._indexes[kind].values():
                index.add(after)
        self._outdate(*filter(None, (before, after)))

    def _outdate(self, *versions: Record) -> None:
        """Invalidate the results that depend on a record. An edited record is given in both its versions."""
        for record in versions:
            for backlog in self._backlogs[type(record)].values():
                backlog.append(record)
            for names, keys in self._dependants[type(record)].items():
                if keys and (
                    names is None
                    or len(versions) == 1
                    or any(getattr(versions[0], name) != getattr(versions[1], name) for name in names)
                ):
                    while keys:
                        self._derived.pop(keys.pop(), None)


class Only(NamedTuple):
    """Narrows a source of `derived` to some of its fields, and to records being added or removed.

    The result must hold ids only, since a record in it could be out of date.
    """

    kind: type[Record]
    names: tuple[str, ...] = ()


def derived(
    *sources: type[Record] | Only,
) -> Callable[[Callable[Concatenate[Project, P], V]], Callable[Concatenate[Project, P], V]]:
    """Keep a function's result until a record of one of the source types changes."""
    watched = [each if isinstance(each, Only) else (each, None) for each in sources]

    def decorate(function: Callable[Concatenate[Project, P], V]) -> Callable[Concatenate[Project, P], V]:
        @wraps(function)
        def cached(project: Project, /, *args: P.args, **kwargs: P.kwargs) -> V:
            key = (function, args, *kwargs.items()) if kwargs else (function, args)
            try:
                return project._derived[key]  # type: ignore[no-any-return]
            except KeyError:
                pass
            value = project._derived[key] = function(project, *args, **kwargs)
            for kind, names in watched:
                project._dependants[kind][names].add(key)
            return value

        return cached

    return decorate


class IncrementalResult(Protocol):
    """A cached result that can update itself after edits."""

    def catch_up(self, changed: Iterable[Any]) -> None:
        """Update the result, given every version that the changed records have had since the last call."""


F = TypeVar("F", bound=IncrementalResult)


def incremental(
    source: type[Record], build: Callable[Concatenate[Project, P], F]
) -> Callable[Concatenate[Project, P], F]:
    """Like `derived`, but the result is built once and then updated through its `catch_up` method."""

    def current(project: Project, /, *args: P.args, **kwargs: P.kwargs) -> F:
        key, backlogs = (build, args, *kwargs.items()), project._backlogs[source]
        if key not in backlogs:
            project._derived[key] = build(project, *args, **kwargs)
        elif backlogs[key]:
            project._derived[key].catch_up(backlogs[key])
        backlogs[key] = []
        return project._derived[key]  # type: ignore[no-any-return]

    return current
