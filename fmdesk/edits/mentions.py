"""Finding what texts say about given people, in any field of any record."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import is_dataclass, replace
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from fmdesk.model.naming import folded
from fmdesk.model.schema import REFERENCES
from fmdesk.model.seating.actors import Person

T = TypeVar("T")
Rewrite = Callable[[str, str], str]  # From a field's name and its text, to the new text.

ERASED_MARK = "[erased]"
UNSPACED_SCRIPTS = "\u0e00-\u0eff\u2e80-\ud7af"  # Scripts that put no space around a name.
_LETTER = rf"[^\W_{UNSPACED_SCRIPTS}]"
_WORD, _IN_A_WORD = re.compile(f"{_LETTER}+|[{UNSPACED_SCRIPTS}]"), re.compile(f"(?<={_LETTER}){_LETTER}")
_TECHNICAL_FIELDS = frozenset(
    {"id", "line", "element", "subject", "when", "source", "measure", "currency", "country", "region"}
    | {"predefined_type"}
)
# In these fields, what looks like an employee id is more likely the number of a room or an item.
_NUMBER_FIELDS = frozenset(
    {"code", "tag", "serial_number", "model_number", "data_jack", "voice_jack", "source_id"}
    | {"origin", "destination", "items"}
)
_LOGIN_FIELDS = frozenset({"changed_by", "by"})


def _holds_text(hint: Any) -> bool:
    if isinstance(hint, type):
        return hint is str or (is_dataclass(hint) and bool(_text_fields(hint)))
    return any(map(_holds_text, get_args(hint)))


@cache
def _text_fields(kind: type) -> tuple[str, ...]:
    """Return the fields that hold text. They are found from the annotations, so new fields are searched too."""
    skipped = _TECHNICAL_FIELDS | {each.field for each in REFERENCES.get(kind, ())}
    return tuple(name for name, hint in get_type_hints(kind).items() if name not in skipped and _holds_text(hint))


def rewritten(value: T, rewrite: Rewrite, field: str = "") -> T:
    """Apply `rewrite` to every text inside a value. The same object is returned if nothing changes."""
    new: Any = value
    if isinstance(value, str):
        new = rewrite(field, value)
    elif isinstance(value, tuple):
        new = tuple(rewritten(each, rewrite, field) for each in value)
    elif is_dataclass(value) and not isinstance(value, type):
        changed = {
            name: text
            for name in _text_fields(type(value))
            if (old := getattr(value, name)) and (text := rewritten(old, rewrite, name)) is not old
        }
        return replace(value, **changed) if changed else value
    return value if new == value else new


def _words(text: str) -> list[str]:
    return [folded(word).replace("ı", "i") for word in _WORD.findall(text)]


class Phrases:
    """Finds phrases in a text, as whole words. There may be thousands, so they are indexed by their longest word."""

    def __init__(self, any_case: Iterable[str] = (), exact: Iterable[str] = ()) -> None:
        self._by_word: dict[str, list[tuple[set[str], str]]] = defaultdict(list)
        for flag, phrases in (("i", any_case), ("", exact)):
            for phrase in {each.strip() for each in phrases}:
                if words := _words(phrase):
                    body = r"\s+".join(map(re.escape, phrase.split()))
                    self._by_word[max(words, key=len)].append((set(words), f"(?{flag}:{body})"))

    def spans(self, text: str) -> list[tuple[int, int]]:
        words = set(_words(text))
        likely = (pattern for word in words for needed, pattern in self._by_word.get(word, ()) if needed <= words)
        found = (match.span() for pattern in likely for match in re.finditer(pattern, text))
        return [span for span in found if not any(_IN_A_WORD.match(text, end) for end in span)]


def marked(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """Replace each span by the mark. Spans that overlap share one mark."""
    pieces, done = [], 0
    for start, end in sorted(spans):
        if start >= done:
            pieces += [text[done:start], ERASED_MARK]
        done = max(done, end)
    return "".join([*pieces, text[done:]])


def _spellings(name: str) -> Iterator[str]:
    """Yield the ways of writing a name: Ann Lee is also “Lee, Ann” and “Lee Ann”."""
    last, comma, first = name.partition(",")
    words = (f"{first} {last}" if comma else name).split()
    yield from (name, " ".join(words))
    for cut in range(1, len(words)):
        yield from (f"{' '.join(words[cut:])}{mark} {' '.join(words[:cut])}" for mark in (",", ""))


def name_parts(names: Iterable[str]) -> Phrases:
    """Return a finder for first or last names on their own, which could also be a month, a room or someone else."""
    words = (
        word for name in names for word in re.findall(r"[^\W\d_]{2,}", name) if not word.islower() or name.islower()
    )
    return Phrases(exact=words)


class Mentions:
    """Finds text that can only mean one of these people: a whole name, email, phone number or long employee id."""

    def __init__(self, people: Sequence[Person], names: Iterable[str], others: Sequence[Person]) -> None:
        spellings = {each for name in names for each in _spellings(name)}
        single = {each for each in spellings if " " not in each.strip()}
        shared = {text.casefold() for other in others for text in (other.email, other.phone)}
        contacts = {each.email for each in people} | {each.phone for each in people if len(each.phone) > 4}
        ids = {each.employee_id for each in people if len(each.employee_id) > (4 if each.employee_id.isdigit() else 3)}
        contacts = {each for each in contacts if each.casefold() not in shared}
        self._names, self._ids = Phrases(contacts | spellings - single, single), Phrases(ids)
        # “Ann Lee-Smith” is not a mention of “Ann Lee”, nor “jo.ann@” of “ann@”.
        theirs = (text for other in others for text in (other.name, other.email))
        self._others = Phrases(
            text for text in theirs if (spans := self._names.spans(text)) and (0, len(text)) not in spans
        )
        self._logins = {each.email.partition("@")[0].casefold() for each in people}

    def erased(self, field: str, text: str) -> str:
        """Return the text of a field with each mention replaced by the mark."""
        if field in _LOGIN_FIELDS and text.casefold() in self._logins:
            return ERASED_MARK
        spans = self._names.spans(text) + ([] if field in _NUMBER_FIELDS else self._ids.spans(text))
        kept = self._others.spans(text) if spans else []
        return marked(text, (span for span in spans if not any(a <= span[0] and span[1] <= b for a, b in kept)))
