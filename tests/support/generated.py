"""Seeded projects that use every record type, with awkward text. Fields that are added later are filled too."""

import random
from dataclasses import MISSING, fields, is_dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from types import NoneType
from typing import get_args, get_origin, get_type_hints

from fmdesk.model.base import Root, derived_id
from fmdesk.model.info import ProjectInfo
from fmdesk.model.plans.geometry import Outline, Strokes, rectangle
from fmdesk.model.project import Project
from fmdesk.model.properties import Property
from fmdesk.model.scheduling.calendars import OFFICE_HOURS, Hours
from fmdesk.model.scheduling.schedules import Element, Link
from fmdesk.model.schema import RECORD_TYPES, REFERENCES

TEXTS = (
    *("O'Brien", "王芳", "ليلى حداد", "Zoë D'Arcy", "Иван Петров", "<b>x</b>", "=1+1", "a\\b \\X2\\00E9\\X0\\", "🪑"),
    *(" padded ", "two\nlines", "tab\there", 'say "hi"; #1=$*', "/* no comment */", "long " * 70, "007", ""),
)
_PNG_START = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1\0\0\0\1"  # One pixel by one.
_PROPERTIES = (
    Property(name="Width", value=0.8, measure="IfcPositiveLengthMeasure", unit="m"),
    Property(name="Depth", value=0.0, measure="IfcPositiveLengthMeasure", unit="m"),
    Property(name="Weight", value=1 / 3, measure="IfcMassMeasure", unit="kg"),
    Property(name="Count", value=3, measure="IfcCountMeasure"),
    Property(name="Locks", value=True, measure="IfcBoolean"),
    Property(name="Colours", value=("rot", "青")),
    Property(name="Owner's", value="Zoë", measure="IfcText"),
    Property(name="Odd", value=12),
    Property(name="Unset"),
)


def comparable(project):
    """Without who changed each record and when, which an import sets."""
    return {
        each.id: replace(each, changed_at=None, changed_by="") if isinstance(each, Root) else each
        for each in project.records()
    }


class _Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def value(self, hint):
        pick, number = self.random.choice, self.random.randint
        moment = datetime(2027, 3, 1) + timedelta(days=number(0, 40), minutes=15 * number(0, 95))
        box = rectangle(number(0, 30) / 3, number(0, 30), number(2, 9), number(2, 9))
        simple = {
            str: pick(TEXTS),
            bytes: _PNG_START + self.random.randbytes(pick((5, 20_000))),
            bool: pick((True, False)),
            int: number(0, 90),
            float: pick((number(1, 40) / 4, self.random.uniform(1, 9))),
            Decimal: Decimal(number(0, 10**6)) / 100,
            date: moment.date(),
            datetime: moment,
            Outline: box,
            Strokes: (box[0][0][:3],),
            Hours: pick(((), ((600, 720),), ((0, 1440),))),
            tuple[Hours, ...]: (OFFICE_HOURS, *(pick(((), ((540, 1020),))) for _ in range(6))),
            tuple[Property, ...]: tuple(self.random.sample(_PROPERTIES, 3)),
        }
        if hint in simple:
            return simple[hint]
        if is_dataclass(hint):
            return hint(**{name: self.value(each) for name, each in get_type_hints(hint).items()})
        if isinstance(hint, type) and issubclass(hint, Enum):
            return pick(list(hint))
        if get_origin(hint) is tuple:
            parts = get_args(hint)
            return tuple(map(self.value, [parts[0]] * number(1, 2) if parts[-1] is ... else parts))
        return self.value(pick([each for each in get_args(hint) if each is not NoneType]))

    def record(self, kind, key, ids):
        hints, references = get_type_hints(kind), {each.field: each for each in REFERENCES[kind]}
        values = {}
        for field in fields(kind):
            if field.name == "id" or (field.default is not MISSING and self.random.random() < 0.3):
                continue
            if reference := references.get(field.name):
                # Only earlier records of its own type, so that nothing lies inside itself.
                known = [
                    each for target in reference.targets for each in ids[target] if target is not kind or each < key
                ]
                chosen = self.random.sample(known, min(len(known), 2))
                if chosen:
                    values[field.name] = tuple(chosen) if reference.many else chosen[0]
            else:
                values[field.name] = self.value(hints[field.name])
        if values.get("constraint_time") and self.random.random() < 0.5:
            values["constraint_time"] = self.value(datetime)
        return kind(id=key, **values)


def generated_project(seed, each=4):
    maker = _Maker(seed)
    ids = {
        kind: sorted(derived_id(seed, kind.__name__, n) for n in range(1 if kind is ProjectInfo else each))
        for kind in RECORD_TYPES
    }
    records = {key: maker.record(kind, key, ids) for kind in RECORD_TYPES for key in ids[kind]}
    for key in ids[Element]:
        if parent := records.get(records[key].parent_id):
            records[key] = replace(records[key], schedule_id=parent.schedule_id)
    for key in ids[Link][1:]:
        before, after = sorted(maker.random.sample(ids[Element], 2))
        records[key] = replace(records[key], predecessor_id=before, successor_id=after)
    return Project(records.values())
