"""All records of a project in memory, with indexes and a cache for what is derived from them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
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
    """Records come back in no particular order: sort wherever order shows."""

    def __init__(self, records: Iterable[Record] = ()) -> None:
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

    def records(self) -> Iterable[Record]:
        return self._by_id.values()

    def table(self, kind: type[R]) -> Mapping[str, R]:
        return self._by_kind[kind]

    def all(self, kind: type[R]) -> Iterable[R]:
        return self.table(kind).values()

    def lookup(self, record_id: str | None) -> Record | None:
        return self._by_id.get(record_id)  # type: ignore[arg-type]

    def find(self, kind: type[R], record_id: str | None) -> R | None:
        found = self.lookup(record_id)
        return found if isinstance(found, kind) else None

    def get(self, kind: type[R], record_id: str) -> R:
        found = self.lookup(record_id)
        if not isinstance(found, kind):
            raise KeyError(f"no {kind.__name__} {record_id}")
        return found

    def where(self, kind: type[R], field: str, value: Hashable) -> list[R]:
        """The records whose field equals, or if it is a tuple holds, the value. Indexed on first use."""
        index = self._indexes[kind].get(field)
        if index is None:
            index = self._indexes[kind][field] = FieldIndex(self._by_kind[kind].values(), field)
        return index.find(value)

    def referrers(self, target: Record) -> Iterator[tuple[Reference, Record]]:
        for reference in REFERENCES_TO[type(target)]:
            for record in self.where(reference.owner, reference.field, target.id):
                yield reference, record

    def ancestors(self, record: R) -> list[R]:
        """The parents of a nesting record, nearest first. Stops at a loop, which imported data may hold."""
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
        """A copy for another thread. Records are immutable, so they are shared."""
        copy = Project()
        copy._by_id, copy._by_kind = self._by_id.copy(), {kind: each.copy() for kind, each in self._by_kind.items()}
        return copy

    def apply(self, change: Change) -> None:
        """For the document, and for scratch copies. Everything else builds a Change."""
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
        """Given a record that came or went, or both versions of one that was edited."""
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
    """A source of which only these fields matter, and which records there are. The result must not hold them."""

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


class Follower(Protocol):
    def catch_up(self, changed: Iterable[Any]) -> None:
        """Given every version that the changed records have had since the last time."""


F = TypeVar("F", bound=Follower)


def kept_up(source: type[Record], build: Callable[Concatenate[Project, P], F]) -> Callable[Concatenate[Project, P], F]:
    """Like `derived`, for a result that costs too much to build again after each edit, and can mend itself."""

    def current(project: Project, /, *args: P.args, **kwargs: P.kwargs) -> F:
        key, backlogs = (build, args, *kwargs.items()), project._backlogs[source]
        if key not in backlogs:
            project._derived[key] = build(project, *args, **kwargs)
        elif backlogs[key]:
            project._derived[key].catch_up(backlogs[key])
        backlogs[key] = []
        return project._derived[key]  # type: ignore[no-any-return]

    return current
