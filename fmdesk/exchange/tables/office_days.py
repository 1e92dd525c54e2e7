"""Reading office days as people type them: Mon/Wed, Tue-Thu, M,W,F, MTWThF, Mo Di Mi, 3 days, Remote."""

import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise, product

from fmdesk.errors import Refused
from fmdesk.model.seating.weekdays import WEEK, WORKING_WEEK, Days, Weekday, in_order
from fmdesk.planning.hybrid.patterns import Pattern

# A text is read in each language by itself, since the German Do and the Spanish Do are different days.
_LANGUAGES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
)
_ENGLISH_SHORT_FORMS = {"weds": Weekday.WED, "r": Weekday.THU}
_REMOTE = re.compile(r"(fully |full time |100% )?(remote(ly)?|wfh|home( ?office| based)?|work(s|ing)? from home)|never")
_EVERY_DAY = re.compile(
    r"daily|every ?(working |week ?)?day|all( days| week)?|week ?days"
    r"|(full time )?(on ?site|in office)|full ?time|taglich"
)
_NUMBER = re.compile(
    r"(?:\d\s*(?:-|to|or)\s*)?(\d(?:[.,][05]0?)?)\s*(?:days?|d|x|tage?)?\s*(?:(?:a|per|pro|/)\s*(?:week|wk|woche))?"
    r"(?:,? (?:with|including) (.+))?"
)
_UNTIL = re.compile(r"\s*(?:-|\b(?:to|through|thru|bis|au)\b)\s*")
_BETWEEN = re.compile(r"(?:[\s,;/|+&.]|\b(?:and|und|et|en|y|only)\b)+")
_LONGEST = 100


def _plain(text: str) -> str:
    if len(text) > _LONGEST:  # Before any search, which would take very long on a long text.
        raise Refused(f"“{text[:30]}…” is not a list of days: it has over {_LONGEST} characters.")
    unaccented = (each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return " ".join(re.sub("[‐-―−]", "-", "".join(unaccented)).lower().split())


def _meanings(word: str, language: str) -> list[Weekday]:
    is_english = language == _LANGUAGES[0]
    if is_english and word in _ENGLISH_SHORT_FORMS:
        return [_ENGLISH_SHORT_FORMS[word]]
    if len(word) < 2 and not is_english:
        return []
    return [day for day, name in zip(WEEK, language.split(), strict=True) if f"{name}s".startswith(word)]


def _splits(word: str, language: str, after: int = -1) -> Iterator[Days]:
    """Yield each way to read letters that are run together, such as “mtwthf”, as days in the week's order."""
    if not word:
        yield ()
    for length in range(1, len(word) + 1):
        for day in _meanings(word[:length], language):
            if day.number > after:
                yield from ((day, *rest) for rest in _splits(word[length:], language, day.number))


def _word_readings(word: str, language: str) -> list[Days]:
    if "-" not in word:
        return [(day,) for day in _meanings(word, language)] or list(_splits(word, language))
    ends = word.split("-")
    if "" in ends or len(ends) > len(WEEK):
        return []
    chains = product(*(_meanings(each, language) for each in ends))
    if len(ends) > 2:  # Mon-Wed-Fri is a list.
        return list(chains)
    spans = ((first.number, (last.number - first.number) % len(WEEK)) for first, last in chains if first != last)
    return [tuple(WEEK[(first + step) % len(WEEK)] for step in range(length + 1)) for first, length in spans]


def _readings(words: list[str], language: str) -> set[Days]:
    """Where a letter could be two days, the week's order may settle it: in “M, T, W” the T is Tuesday."""
    lists = [sum(choice, ()) for choice in product(*(_word_readings(word, language) for word in words))]
    ordered = [days for days in lists if all(a.number < b.number for a, b in pairwise(days))]
    return set(map(in_order, ordered or lists))


def parse_days(text: str) -> Days:
    """Return the days that a text names, which are none for remote work. Raises Refused if it is unclear."""
    plain = _plain(text)
    if _REMOTE.fullmatch(plain.replace("-", " ")):
        return ()
    if _EVERY_DAY.fullmatch(plain.replace("-", " ")):
        return WORKING_WEEK
    words = list(filter(None, _BETWEEN.split(_UNTIL.sub("-", plain.replace(".", " ")))))
    is_short = 0 < len(words) <= len(WEEK) and len(plain) <= _LONGEST
    found = next(filter(None, (_readings(words, each) for each in _LANGUAGES)), set()) if is_short else set()
    if len(found) == 1:
        return found.pop()
    if not found:
        raise Refused(f"“{text}” is not a list of days. Write it as Mon/Wed, Tue-Thu, 3 days or Remote.")
    unsure = in_order(day for days in found for day in days if any(day not in other for other in found))
    raise Refused(f"“{text}” is ambiguous: it could mean {' or '.join(day.full_name for day in unsure)}.")


def parse_pattern(text: str) -> Pattern:
    """Read days, or a number of days a week. Of “2-3” or “2.5” it takes 3, so that no seat is missing."""
    if not text.strip():
        return Pattern()
    if not (match := _NUMBER.fullmatch(_plain(text))):
        return Pattern(parse_days(text))
    number = math.ceil(float(match[1].replace(",", ".")))
    if number > len(WEEK):
        raise Refused(f"“{text}” is more days than a week has.")
    return Pattern(parse_days(match[2]) if match[2] else None, number)
