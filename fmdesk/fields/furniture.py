"""The fields of furniture and equipment, and of their types."""

from fmdesk.fields.common import BUILDING, DESCRIPTION, DESKS_ROOM, FLOOR, GLOBAL_ID, SPACE
from fmdesk.fields.spec import Column, FieldSpec, IfcProperty, RecordFields, ValueType, import_only
from fmdesk.model.furniture.items import AssemblyPlace, ItemKind

_COMMON_SET = "Pset_FurnitureTypeCommon"
_KIND = FieldSpec("kind", "Kind", ValueType.CHOICE, choices=ItemKind, column=Column("Kind"), json_key="kind")
_BUILT_IN = FieldSpec("built_in", "Built in", ValueType.FLAG, ifc=IfcProperty(_COMMON_SET, "IsBuiltIn", "IfcBoolean"))
_HEIGHT = FieldSpec(
    "height",
    "Height",
    ValueType.LENGTH,
    least=0.001,
    most=100,
    ifc=IfcProperty(
        _COMMON_SET, "NominalHeight", "IfcPositiveLengthMeasure", ("Pset_SystemFurnitureElementTypeCommon",)
    ),
)
_SERVICE_LIFE = FieldSpec(
    "service_life",
    "Service life",
    ValueType.NUMBER,
    unit="years",
    most=200,
    ifc=IfcProperty("Pset_ServiceLife", "ServiceLifeDuration", "IfcDuration"),
)

ITEM = RecordFields(
    FieldSpec(
        "tag",
        "Tag",
        column=Column(
            "Tag",
            "Asset Tag, Asset ID, Asset Number, Asset No, Inventory Number, Barcode, eq_id, ta_id, Inventarnummer",
        ),
        json_key="tag",
    ),
    FieldSpec("name", "Name", column=Column("Name", "Item Name, Item, Asset Name, Description"), json_key="name"),
    _KIND,
    FieldSpec(
        "type_id",
        "Type",
        ValueType.REFERENCE,
        column=Column("Type", "Furniture Type, Item Type, Asset Type, Category, fn_std, eq_std"),
        json_key="type",
    ),
    FieldSpec("manufacturer", "Manufacturer", derived=True, column=Column("Manufacturer", "Make, Brand, Hersteller")),
    FieldSpec("model_id", "Model", ValueType.REFERENCE, column=Column("Model", "Model Name")),
    BUILDING,
    FLOOR,
    SPACE.with_synonyms("Location"),
    DESKS_ROOM,
    FieldSpec(
        "assignee_ids",
        "Assigned to",
        ValueType.REFERENCE,
        column=Column("Assigned To", "Assignee, Checked Out To, Owner, User"),
        json_key="assigned_to",
    ),
    FieldSpec(
        "cost",
        "Cost",
        ValueType.MONEY,
        column=Column("Cost", "Purchase Cost, Price, Purchase Price, Value"),
        json_key="cost",
    ),
    FieldSpec(
        "currency", "Currency", suggestions=("EUR", "GBP", "USD"), column=Column("Currency"), json_key="currency"
    ),
    FieldSpec("model_number", "Model number", derived=True, column=Column("Model Number", "Model No")),
    FieldSpec(
        "serial_number",
        "Serial number",
        column=Column("Serial Number", "Serial, Serial No"),
        ifc=IfcProperty("Pset_ManufacturerOccurrence", "SerialNumber", "IfcIdentifier"),
    ),
    FieldSpec(
        "condition", "Condition", suggestions=("New", "Good", "Fair", "Poor", "Broken"), column=Column("Condition")
    ),
    FieldSpec("purchased", "Purchased", ValueType.DAY, column=Column("Purchase Date", "Purchased, Date Purchased")),
    FieldSpec(
        "warranty_until",
        "Warranty until",
        ValueType.DAY,
        column=Column("Warranty Until", "Warranty Expires, Warranty End"),
    ),
    import_only(Column("Quantity", "Qty"), ValueType.WHOLE_NUMBER),
    _BUILT_IN,
    _HEIGHT,
    _SERVICE_LIFE,
    DESCRIPTION,
    GLOBAL_ID,
    template="tag name kind type_id manufacturer model_id building floor space assignee_ids cost",
    json_order="id",
)

FURNITURE_TYPE = RecordFields(
    FieldSpec("name", "Name"),
    _KIND,
    _HEIGHT,
    FieldSpec("assembly_place", "Assembled at", ValueType.CHOICE, choices=AssemblyPlace),
    FieldSpec("materials", "Materials", ValueType.TEXTS),
    _SERVICE_LIFE,
    _BUILT_IN,
    DESCRIPTION,
)
