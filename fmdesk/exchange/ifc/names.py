"""The words that fmdesk's writers and readers agree on. docs/reference/ifc-exchange.md explains each."""

SCHEMAS = ("IFC4", "IFC4X3", "IFC2X3")

RECORD_SET, PROJECT_SET = "Fmdesk_Record", "Fmdesk_Project"
ACTOR_SET, EQUIPMENT_SET = "Fmdesk_Actor", "Fmdesk_Equipment"
RESERVED_SETS = frozenset({RECORD_SET, PROJECT_SET, ACTOR_SET, EQUIPMENT_SET})

# The description of a standard property that repeats a field, and so is none of the record's own properties.
FROM_FIELD = "Filled in by fmdesk"

WORKSTATION, WORKSTATION_GROUP = "Workstation", "Workstation group"
MODULES, PANELS = "Modules", "Panels"
PROGRAM, INTERACTION = "Space program", "Work interaction"
MOVE, MOVE_FROM, MOVE_TO = "Move", "Move from", "Move to"
DEADLINE, SCENARIO = "Deadline", "Scenario"
HIGHEST_IMPORTANCE = 5
