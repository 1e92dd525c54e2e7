"""Finding what texts say about given people, in any field of any record."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import is_dataclass, replace
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from fmdesk.model.actors import Person
from fmdesk.model.schema import REFERENCES

T = TypeVar("T")
Rewrite = Callable[[str, str], str]  # From a field's name and its text, to the new text.

MARK = "[erased]"
_UNSPACED = "\u0e00-\u0eff\u2e80-\ud7af"  # Scripts that put no space around a name.
_LETTER = rf"[^\W_{_UNSPACED}]"
_TECHNICAL = frozenset(
    {"id", "line", "element", "subject", "when", "source", "measure", "currency", "country", "region"}
    | {"predefined_type"}
)
_NUMBERS = frozenset({"code", "tag", "serial_number", "model_number", "data_jack", "voice_jack", "source_id"})
_PRINTED_NUMBERS = frozenset({"origin", "destination", "items"})
_LOGINS = frozenset({"changed_by", "by"})


def _holds_text(hint: Any) -> bool:
    if isinstance(hint, type):
        return hint is str or (is_dataclass(hint) and bool(_text_fields(hint)))
    return any(map(_holds_text, get_args(hint)))


@cache
def _text_fields(kind: type) -> tuple[str, ...]:
    """From the annotations, so that a field added later is searched without being listed here."""
    skipped = _TECHNICAL | {each.field for each in REFERENCES.get(kind, ())}
    return tuple(name for name, hint in get_type_hints(kind).items() if name not in skipped and _holds_text(hint))


def rewritten(value: T, rewrite: Rewrite, field: str = "") -> T:
    """The very same object, if no text in it changes."""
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


def _pattern(texts: Iterable[str], *, any_case: bool = True) -> str:
    """Whole words only, and the longest first."""
    options = [
        f"(?<!{_LETTER})" * bool(re.match(_LETTER, text))
        + r"\s+".join(map(re.escape, text.split()))
        + f"(?!{_LETTER})" * bool(re.match(_LETTER, text[-1]))
        for text in sorted({each.strip() for each in texts} - {""}, key=len, reverse=True)
    ]
    return f"(?{'i' * any_case}:{'|'.join(options)})" if options else "(?!)"


def _spellings(name: str) -> Iterator[str]:
    """Ann Lee is also “Lee, Ann” and “Lee Ann”."""
    last, comma, first = name.partition(",")
    words = (f"{first} {last}" if comma else name).split()
    yield from (name, " ".join(words))
    for cut in range(1, len(words)):
        yield from (f"{' '.join(words[cut:])}{mark} {' '.join(words[:cut])}" for mark in (",", ""))


def name_parts(names: Iterable[str]) -> re.Pattern[str]:
    """A first or last name by itself, which could as well be a month, a room or someone else."""
    words = (
        word for name in names for word in re.findall(r"[^\W\d_]{2,}", name) if not word.islower() or name.islower()
    )
    return re.compile(_pattern(words, any_case=False))


class Mentions:
    """What can only mean one of these people: a whole name, an email address, a phone number or a long employee id."""

    def __init__(self, people: Sequence[Person], names: Iterable[str], others: Sequence[Person]) -> None:
        spellings = {each for name in names for each in _spellings(name)}
        single = {each for each in spellings if " " not in each.strip()}
        shared = {text.casefold() for other in others for text in (other.email, other.phone)}
        contacts = {each.email for each in people} | {each.phone for each in people if len(each.phone) > 4}
        ids = {each.employee_id for each in people if len(each.employee_id) > 3 + each.employee_id.isdigit()}
        named = f"{_pattern(spellings - single)}|{_pattern(single, any_case=False)}"
        is_named = re.compile(named)
        # “Ann Lee-Smith” is someone else than “Ann Lee”, and “joann@” than “ann@”.
        longer = [each.name for each in others if is_named.search(each.name) and not is_named.fullmatch(each.name)]
        emails = [each.email for each in others if any(own.email and own.email in each.email for own in people)]
        kept = f"(?P<kept>{_pattern([*longer, *emails])})"
        contact = _pattern(each for each in contacts if each.casefold() not in shared)
        self._names = re.compile(f"{kept}|{contact}|{named}")
        self._all = re.compile(f"{kept}|{contact}|{named}|{_pattern(ids)}")
        self._logins = {each.email.partition("@")[0].casefold() for each in people}
        self._known: dict[tuple[str, str], str] = {}

    def erased(self, field: str, text: str) -> str:
        if (field, text) not in self._known:
            pattern = self._names if field in _NUMBERS | _PRINTED_NUMBERS else self._all
            is_login = field in _LOGINS and text.casefold() in self._logins
            self._known[field, text] = MARK if is_login else pattern.sub(lambda match: match["kept"] or MARK, text)
        return self._known[field, text]
