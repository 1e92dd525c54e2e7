"""The fields of rooms and workstations."""

from dataclasses import replace

from fmdesk.fields.common import (
    BUILDING,
    DEPARTMENT,
    DESCRIPTION,
    DESKS_ROOM,
    FLOOR,
    GLOBAL_ID,
    SPACE,
)
from fmdesk.fields.spec import Column, FieldSpec, IfcProperty, RecordFields, ValueType, import_only
from fmdesk.model.plans.spaces import DeskUse, SpaceKind, SpaceUse


def _seats(name: str, label: str) -> FieldSpec:
    return FieldSpec(name, label, ValueType.WHOLE_NUMBER, derived=True, json_key=name)


SPACE_FIELDS = RecordFields(
    BUILDING,
    FLOOR,
    replace(SPACE.with_synonyms("Code, Number, No"), name="code", derived=False, json_key="code"),
    FieldSpec(
        "name",
        "Name",
        column=Column("Name", "Room Name, Space Name, Long Name, Description, Bezeichnung"),
        json_key="name",
    ),
    FieldSpec(
        "type_id",
        "Type",
        ValueType.REFERENCE,
        column=Column("Type", "Room Type, Space Type, rm_type, Room Category, rm_cat, Category, rm_std, Raumtyp"),
        json_key="type",
    ),
    FieldSpec(
        "area",
        "Area",
        ValueType.AREA,
        derived=True,
        column=Column("Area", "Room Area, Net Area, Floor Area, Usable Area, Gross Area, Size, Fläche, Surface"),
        json_key="area_m2",
    ),
    FieldSpec("stated_area", "Stated area", ValueType.AREA, json_key="stated_area_m2"),
    FieldSpec(
        "capacity",
        "Capacity",
        ValueType.WHOLE_NUMBER,
        column=Column("Capacity", "cap_em, Employee Capacity, Seats, Desks, Max Occupancy, Plätze"),
        json_key="capacity",
        ifc=IfcProperty("Pset_SpaceOccupancyRequirements", "OccupancyNumber", "IfcCountMeasure"),
    ),
    FieldSpec("occupants", "People", ValueType.WHOLE_NUMBER, derived=True, json_key="occupants"),
    DEPARTMENT,
    FieldSpec("data_jack", "Data jack", column=Column("Data Jack", "jk_id_data, Data Port, Network Port")),
    FieldSpec("voice_jack", "Voice jack", column=Column("Voice Jack", "jk_id_voice, Phone Jack")),
    FieldSpec(
        "accessible",
        "Accessible",
        ValueType.FLAG,
        column=Column("Accessible", "Wheelchair Accessible, ADA"),
        ifc=IfcProperty("Pset_SpaceCommon", "HandicapAccessible", "IfcBoolean"),
    ),
    FieldSpec(
        "parent_id",
        "Room",
        ValueType.REFERENCE,
        column=Column("Parent", "Parent Room, Parent Space, In Room"),
        json_key="parent",
    ),
    import_only(Column("Division", "dv_id, Division Code")),
    DESKS_ROOM,
    FieldSpec("kind", "Kind", ValueType.CHOICE, choices=SpaceKind, column=Column("Kind"), json_key="kind"),
    FieldSpec("use", "Use", ValueType.CHOICE, choices=SpaceUse, column=Column("Use", "Usage"), json_key="use"),
    FieldSpec("desk_use", "Desk use", ValueType.CHOICE, choices=DeskUse, column=Column("Desk Use")),
    FieldSpec("in_use_from", "In use from", ValueType.DAY, column=Column("In Use From"), json_key="in_use_from"),
    FieldSpec(
        "neighbourhood_id",
        "Neighbourhood",
        ValueType.REFERENCE,
        column=Column("Neighbourhood", "Neighborhood"),
        json_key="neighbourhood",
    ),
    FieldSpec("fixed", "Fixed desk", ValueType.FLAG, column=Column("Fixed Desk")),
    FieldSpec("team_ids", "Teams", ValueType.REFERENCE, column=Column("Neighbourhood Teams"), json_key="teams"),
    FieldSpec("target_ratio", "Target", ValueType.NUMBER, least=0.1, most=100, column=Column("Target People per Seat")),
    _seats("free_seats", "Free seats"),
    _seats("reserved_seats", "Reserved seats"),
    _seats("closed_seats", "Closed seats"),
    FieldSpec("user_type", "Custom type"),
    DESCRIPTION,
    GLOBAL_ID,
    template="building floor code name type_id area capacity department data_jack voice_jack accessible parent_id",
    json_order="id building floor code name kind area stated_area capacity occupants type_id use parent_id department",
)
