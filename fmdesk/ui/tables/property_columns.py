"""Custom and standard properties as further columns of a table."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import msgspec
from PySide6.QtWidgets import QMenu

from fmdesk.fields.catalogue import fields_behind_properties
from fmdesk.model.base import Record
from fmdesk.model.project import Project
from fmdesk.model.properties import CUSTOM_SET, Property, PropertySets, with_property
from fmdesk.ui import settings
from fmdesk.ui.fields.field import Field
from fmdesk.ui.fields.properties import PropertyField, property_field, set_title
from fmdesk.ui.tables.records import RecordModel
from fmdesk.ui.widgets.formatting import literal

_Samples = dict[str, dict[str, Property]]  # By set, then by name.


def _in_use(project: Project, records: Iterable[Record]) -> _Samples:
    """Return a sample of each property that the records or their types have."""
    records = list(records)
    types = map(project.lookup, {getattr(each, "type_id", None) for each in records})
    samples: _Samples = {}
    for holder in (*types, *records):
        for group in getattr(holder, "properties", ()):
            samples.setdefault(group.name, {}).update((item.name, item) for item in group.properties)
    return samples


class PropertyColumns:
    """Offers properties as columns, and remembers those that the user has chosen."""

    def __init__(self, model: RecordModel, table_name: str, add_column: Callable[[Field], object]) -> None:
        self._model, self._setting, self._add_column = model, f"property-columns/{table_name}", add_column
        self._samples: dict[tuple[str, str], Property] = {}

    def remembered(self) -> list[Field]:
        try:
            chosen = msgspec.convert(settings.recall(self._setting, []), list[tuple[str, Property]])
        except msgspec.ValidationError:
            return []
        self._samples = {(set_name, sample.name): sample for set_name, sample in chosen}
        return [property_field(set_name, sample) for (set_name, _), sample in self._samples.items()]

    def remember(self, shown: Iterable[Field]) -> None:
        keys = [field.key for field in shown if isinstance(field, PropertyField)]
        chosen = [[key[0], msgspec.to_builtins(self._samples[key])] for key in keys if key in self._samples]
        if chosen or settings.recall(self._setting, []):
            settings.remember(self._setting, chosen)

    def samples(self) -> PropertySets:
        sets: PropertySets = ()
        for (set_name, _), sample in self._samples.items():
            sets = with_property(sets, set_name, sample)
        return sets

    def add_missing(self, samples: PropertySets) -> None:
        for group in samples:
            for sample in group.properties:
                if (group.name, sample.name) not in self._samples:
                    self._choose(group.name, sample)

    def _choose(self, set_name: str, sample: Property) -> None:
        # Only the value's type is needed, and personal data must not end up in the settings.
        sample = replace(sample, value=None if sample.value is None else type(sample.value)())
        self._samples[set_name, sample.name] = sample
        self._add_column(property_field(set_name, sample))

    def fill_menu(self, menu: QMenu) -> None:
        """Add a submenu for each set that is in use, and for each standard set that the records could have."""
        from fmdesk.exchange.standard_properties import sets_for

        records = self._model.items
        if not (records and hasattr(records[0], "properties")):
            return
        samples = _in_use(self._model.workspace.project, records)
        alike = {(getattr(each, "kind", None), getattr(each, "category", None)): each for each in records}
        standard = dict.fromkeys(name for each in alike.values() for name in sets_for(each))
        if not (samples or standard):
            return
        menu.addSeparator()
        properties = menu.addMenu("Properties")
        for set_name in sorted(samples.keys() | standard.keys(), key=lambda name: (name != CUSTOM_SET, name)):
            submenu = properties.addMenu(literal(set_title(set_name)))
            fill = partial(self._fill_set, submenu, set_name, samples.get(set_name, {}), set_name in standard)
            submenu.aboutToShow.connect(fill)

    def _fill_set(self, menu: QMenu, set_name: str, in_use: dict[str, Property], is_standard: bool) -> None:
        from fmdesk.exchange.standard_properties import offers_in

        offered = {each.blank.name: each.blank for each in offers_in(set_name)} if is_standard else {}
        # Columns that the table already has are in the menu above.
        taken = {field.key for field in self._model.fields if isinstance(field, PropertyField)}
        taken.update(fields_behind_properties(type(self._model.items[0])))
        menu.clear()
        for name, sample in (offered | in_use).items():
            if (set_name, name) not in taken:
                menu.addAction(literal(name)).triggered.connect(
                    lambda _=False, sample=sample: self._choose(set_name, sample)
                )
