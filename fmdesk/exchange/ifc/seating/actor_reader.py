"""Reading people and organisations from IFC, with what they occupy and need, and their inventories."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.property_reader import PropertyReader, text
from fmdesk.exchange.ifc.structure import Structure, members_of
from fmdesk.exchange.ifc.times import read_when
from fmdesk.fields.properties import with_fields_from_properties
from fmdesk.model.base import Record, derived_id
from fmdesk.model.furniture.items import CostElement, Inventory, InventoryKind
from fmdesk.model.moves.lines import Placement
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.planning.scheduling.worktime import day_of

_INVENTORIES = {
    "ASSETINVENTORY": InventoryKind.ASSETS,
    "FURNITUREINVENTORY": InventoryKind.ASSETS,
    "SPACEINVENTORY": InventoryKind.SPACES,
    "USERDEFINED": InventoryKind.USER_DEFINED,
}
_NOT_PRESENT = ("OWNER", "LESSOR", "LETTINGAGENT", "ASSIGNOR")  # They hold a space without being in it.


def _full_name(body: Entity) -> str:
    if body.is_a("IfcOrganization"):
        return text(body.Name)
    return " ".join(filter(None, map(text, (body.GivenName, *(body.MiddleNames or ()), body.FamilyName))))


def _contact(body: Entity, attribute: str) -> str:
    return next((text(each) for address in body.Addresses or () for each in getattr(address, attribute, ()) or ()), "")


class ActorReader:
    """Reads people and organisations into `records`. Programs and inventories are added on request."""

    def __init__(self, model: Entity, structure: Structure, properties: PropertyReader) -> None:
        self._model, self._structure, self._properties = model, structure, properties
        self.records: dict[str, Record] = {}
        self.assignees: dict[int, list[str]] = defaultdict(list)  # Actor ids, by the number of what they are given.
        self._actors: dict[int, Entity] = {}  # By the number of their IfcPerson or IfcOrganization.
        self._ids: dict[int, str] = {}
        actors = [each for each in model.by_type("IfcActor") if each.TheActor]
        for actor in actors:
            self._actors.setdefault(getattr(actor.TheActor, "ThePerson", actor.TheActor).id(), actor)
        for actor in actors:
            self._read_assignments(actor, self._party(actor.TheActor))

    def _party(self, body: Entity, depth: int = 0) -> str:
        """Return the id of a person or organisation, reading it on first mention."""
        employer, body = getattr(body, "TheOrganization", None), getattr(body, "ThePerson", body)
        if body.id() in self._ids:
            return self._ids[body.id()]
        actor, name = self._actors.get(body.id()), _full_name(body)
        key = self._structure.id_of(actor) if actor else derived_id(body.is_a(), body[0], name)
        self._ids[body.id()] = key
        # Both the actor and its person or organisation have the name. Use whichever was edited since the export.
        if actor and (not name or name == self._properties.marked(actor, names.ACTOR_SET)):
            name = text(actor.Name) or name
        description = text(actor.Description) if actor else ""
        if body.is_a("IfcOrganization"):
            above = [each.RelatingOrganization for each in body.IsRelatedBy if each.RelatingOrganization]
            self.records[key] = Organisation(
                id=key,
                name=name,
                description=description or text(body.Description),
                parent_id=self._party(above[0], depth + 1) if above and depth < 64 else None,
                external=actor is not None and not actor.is_a("IfcOccupant"),
            )
        else:
            person = Person(
                id=key,
                name=name or text(body[0]),
                description=description,
                employee_id=text(body[0]),
                email=_contact(body, "ElectronicMailAddresses"),
                phone=_contact(body, "TelephoneNumbers"),
                title=next(
                    (text(role.UserDefinedRole) or text(role.Role).capitalize() for role in body.Roles or ()), ""
                ),
                department_id=self._party(employer) if employer else None,
                properties=self._properties.sets_of(actor) if actor else (),
            )
            sets = self._properties.sets_of(actor, filled_in=True) if actor else ()
            self.records[key] = with_fields_from_properties(person, sets)
        return key

    def _read_assignments(self, actor: Entity, key: str) -> None:
        is_person = isinstance(self.records[key], Person)
        for thing in (each for relation in actor.IsActingUpon for each in relation.RelatedObjects or () if each):
            if not thing.is_a("IfcSpace"):
                self.assignees[thing.id()].append(key)
            elif getattr(actor, "PredefinedType", None) not in _NOT_PRESENT:
                space_id = self._structure.id_of(thing)
                stay_id = derived_id("placement", key, *([space_id] if not is_person else []))
                self.records.setdefault(stay_id, Placement(id=stay_id, subject_id=key, space_id=space_id))

    def _named(self, entity: Entity) -> dict[str, Entity]:
        return {"id": self._structure.id_of(entity), "name": text(entity.Name), "description": text(entity.Description)}

    def _id(self, entity: Entity) -> str | None:
        return self._structure.id_of(entity) if entity else None

    def read_programs(self) -> None:
        groups, programs = self._model.by_type("IfcGroup"), {}
        for entity in (*self._structure.all("IfcSpaceProgram"), *(g for g in groups if g.ObjectType == names.PROGRAM)):
            actor_id = next(iter(self.assignees.get(entity.id(), ())), None)
            if actor_id is None:  # A program needs an owner, so make a department with the program's name.
                actor_id = derived_id("needs", entity.GlobalId)
                name = text(entity.Name) or text(getattr(entity, "SpaceProgramIdentifier", None)) or "Unnamed"
                self.records[actor_id] = Organisation(id=actor_id, name=name)
            least = getattr(entity, "MinRequiredArea", None) or getattr(entity, "StandardRequiredArea", None)
            greatest = getattr(entity, "MaxRequiredArea", None)
            program = programs[entity.id()] = SpaceProgram(
                **self._named(entity),
                actor_id=actor_id,
                least_area=self._properties.square_metres(least) if least else None,
                greatest_area=self._properties.square_metres(greatest) if greatest else None,
                location_id=self._id(getattr(entity, "RequestedLocation", None)),
            )
            self.records[program.id] = program
        for entity in self._structure.all("IfcRelInteractionRequirements"):
            one, other = (
                each and programs.get(each.id()) for each in (entity.RelatingSpaceProgram, entity.RelatedSpaceProgram)
            )
            rating = entity.ImportanceRating
            if one and other:
                self.records[self._structure.id_of(entity)] = Interaction(
                    **self._named(entity),
                    from_id=one.actor_id,
                    to_id=other.actor_id,
                    from_program_id=one.id,
                    to_program_id=other.id,
                    daily_frequency=None if entity.DailyInteraction is None else float(entity.DailyInteraction),
                    importance=None if rating is None else round(rating * names.HIGHEST_IMPORTANCE),
                    location_id=self._id(entity.LocationOfInteraction),
                )
        for entity in (each for each in groups if each.ObjectType == names.INTERACTION):
            parties = [self._party(each.TheActor) for each in members_of(entity) if getattr(each, "TheActor", None)]
            if len(parties) == 2:
                made = Interaction(**self._named(entity), from_id=parties[0], to_id=parties[1])
                self.records[made.id] = made

    def _costs(self, value: Entity) -> Iterator[CostElement]:
        if value is None:
            return
        in_2x3 = [part for relation in getattr(value, "ValueOfComponents", ()) for part in relation.Components]
        for part in getattr(value, "Components", None) or in_2x3 or [value]:
            money, unit = part.AppliedValue, self._properties.currency
            if money is not None and money.is_a("IfcMeasureWithUnit"):
                money, unit = money.ValueComponent, text(getattr(money.UnitComponent, "Currency", None))
            if isinstance(amount := getattr(money, "wrappedValue", None), int | float):
                context = text(part.Name) or text(getattr(part, "Category", None) or getattr(part, "CostType", None))
                yield CostElement(context=context, amount=Decimal(f"{amount:.15g}"), currency=unit)

    def read_inventories(self) -> None:
        for entity in self._model.by_type("IfcInventory"):
            # Attribute 5 is InventoryType in IFC2X3, and PredefinedType later.
            kind, updated = _INVENTORIES.get(entity[5], InventoryKind.NOT_DEFINED), read_when(entity.LastUpdateDate)
            keeper = getattr(entity.Jurisdiction, "TheOrganization", entity.Jurisdiction)
            inventory = Inventory(
                **self._named(entity),
                kind=kind,
                user_type=text(entity.ObjectType) if kind is InventoryKind.USER_DEFINED else "",
                member_ids=tuple(dict.fromkeys(map(self._structure.id_of, members_of(entity)))),
                jurisdiction_id=self._party(keeper) if keeper else None,
                responsible_ids=tuple(map(self._party, entity.ResponsiblePersons or ())),
                last_update=updated and day_of(updated),
                original_value=tuple(self._costs(entity.OriginalValue)),
                current_value=tuple(self._costs(entity.CurrentValue)),
            )
            self.records[inventory.id] = inventory
