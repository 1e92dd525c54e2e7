"""Writing people and organisations to IFC, with what they occupy, own and need, and their inventories."""

from decimal import Decimal
from functools import cached_property
from typing import Any

from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import Output
from fmdesk.exchange.ifc.plans.building_writer import unwritten
from fmdesk.exchange.ifc.property_writer import PropertyWriter
from fmdesk.model.base import derived_id
from fmdesk.model.furniture.items import CostElement, Inventory, InventoryKind, Item
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import label
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram

_INVENTORIES = {
    InventoryKind.ASSETS: "ASSETINVENTORY",
    InventoryKind.SPACES: "SPACEINVENTORY",
    InventoryKind.USER_DEFINED: "USERDEFINED",
}


class ActorWriter:
    """Writes actors, occupancy, space programs, interactions and inventories."""

    def __init__(self, out: Output, properties: PropertyWriter) -> None:
        self._out, self._properties = out, properties
        self._stand_in_programs: dict[str, Entity] = {}

    def write_actors(self) -> None:
        out, organisations = self._out, list(unwritten(self._out, Organisation))
        for each in organisations:
            body = out.make("IfcOrganization", Name=each.name, Description=each.description)
            self._actor(each, "IfcActor" if each.external else "IfcOccupant", body)
        for each in organisations:
            if parent := self._party(each.parent_id, "IfcOrganization"):
                ends = {"RelatingOrganization": parent, "RelatedOrganizations": [out.of(each.id).TheActor]}
                out.make("IfcOrganizationRelationship", Name="Department", **ends)
        for person in unwritten(out, Person):
            self._actor(person, "IfcOccupant", self._person(person))
            self._properties.write(person.id, person.properties)

    def _actor(self, record: Person | Organisation, kind: str, body: Entity) -> None:
        entity = self._out.entity_for(record, kind, TheActor=body, PredefinedType="ASSIGNEE")
        self._properties.mark(entity, names.ACTOR_SET, "ExportedName", record.name)
        self._out.declare(entity)

    def _party(self, actor_id: str | None, kind: str) -> Entity:
        """Return the IfcPerson or IfcOrganization behind an actor, or None if it is not of that kind."""
        body = getattr(self._out.of(actor_id), "TheActor", None)
        body = getattr(body, "ThePerson", body)
        return body if body and body.is_a(kind) else None

    def _person(self, person: Person) -> Entity:
        out = self._out
        given, _, family = person.name.rpartition(" ")
        values: dict[str, Any] = {"Identification": person.employee_id, "Id": person.employee_id}
        if person.title:
            values["Roles"] = [out.make("IfcActorRole", Role="USERDEFINED", UserDefinedRole=person.title)]
        if person.email or person.phone:
            emails, phones = ([each] if each else [] for each in (person.email, person.phone))
            address = out.make("IfcTelecomAddress", ElectronicMailAddresses=emails, TelephoneNumbers=phones)
            values["Addresses"] = [address]
        body = out.make("IfcPerson", GivenName=given, FamilyName=family or "Unnamed", **values)
        department = self._party(person.department_id, "IfcOrganization")
        return out.make("IfcPersonAndOrganization", ThePerson=body, TheOrganization=department) if department else body

    def write_occupancy(self) -> None:
        out = self._out
        occupies = "IfcRelOccupiesSpaces" if out.is_2x3 else "IfcRelAssignsToActor"
        for stay in out.project.all(Placement):
            subject = out.project.lookup(stay.subject_id)
            if stay.end is None and isinstance(subject, Person | Organisation) and out.of(stay.space_id):
                out.relate(occupies, out.of(subject.id), [out.of(stay.space_id)], "Occupies")
                where = [out.native_id(stay.space_id)] if isinstance(subject, Organisation) else []
                out.read_as(derived_id("placement", out.native_id(subject.id), *where), stay.id)
        for item in out.project.all(Item):
            for actor in out.all_of(item.assignee_ids):
                out.relate("IfcRelAssignsToActor", actor, [out.of(item.id)], "Uses")

    def write_programs(self) -> None:
        out = self._out
        for program in unwritten(out, SpaceProgram):
            entity = out.entity_for(
                program,
                "IfcSpaceProgram" if out.is_2x3 else "IfcGroup",
                ObjectType=names.PROGRAM,
                SpaceProgramIdentifier=out.native_id(program.id),
                MinRequiredArea=program.least_area,
                MaxRequiredArea=program.greatest_area,
                StandardRequiredArea=float(program.least_area or 0),
                RequestedLocation=out.of(program.location_id),
            )
            out.relate("IfcRelAssignsToActor", out.of(program.actor_id), [entity], "Needs")
            out.declare(entity)
        for each in unwritten(out, Interaction):
            if not out.is_2x3:
                entity = out.entity_for(each, "IfcGroup", ObjectType=names.INTERACTION)
                out.relate("IfcRelAssignsToGroup", entity, out.all_of([each.from_id, each.to_id]))
                out.declare(entity)
                continue
            rating = None if each.importance is None else min(max(each.importance / names.HIGHEST_IMPORTANCE, 0.0), 1.0)
            out.entity_for(
                each,
                "IfcRelInteractionRequirements",
                DailyInteraction=each.daily_frequency,
                ImportanceRating=rating,
                LocationOfInteraction=out.of(each.location_id),
                RelatingSpaceProgram=out.of(each.from_program_id) or self._stand_in_program(each.from_id),
                RelatedSpaceProgram=out.of(each.to_program_id) or self._stand_in_program(each.to_id),
            )

    def _stand_in_program(self, actor_id: str) -> Entity:
        """Return a placeholder program for an actor, because IFC2X3 has interactions only between programs."""
        out = self._out
        if actor_id not in self._stand_in_programs:
            key = derived_id("program", actor_id)
            entity = self._stand_in_programs[actor_id] = out.root(
                "IfcSpaceProgram",
                GlobalId=key,
                Name=label(out.project, actor_id),
                SpaceProgramIdentifier=key,
                StandardRequiredArea=0.0,
            )
            out.relate("IfcRelAssignsToActor", out.of(actor_id), [entity], "Needs")
        return self._stand_in_programs[actor_id]

    @cached_property
    def _nobody(self) -> Entity:
        return self._out.make("IfcPerson", FamilyName="Unknown")

    def _cost(self, name: str, amount: Decimal | None, currency: str, **values: Any) -> Entity:
        out = self._out
        money = None if amount is None else out.value("IfcMonetaryMeasure", float(amount))
        if money is not None and (unit := self._properties.currency(currency)):
            money = out.make("IfcMeasureWithUnit", ValueComponent=money, UnitComponent=unit)
        elif money is not None and out.is_2x3:  # A bare amount would claim to be in the project's currency.
            money = None
        return out.make("IfcCostValue", Name=name, Category=name, CostType=name, AppliedValue=money, **values)

    def _value(self, costs: tuple[CostElement, ...]) -> Entity:
        parts = [self._cost(each.context, each.amount, each.currency, ApplicableDate=self._today) for each in costs]
        if len(parts) < 2:
            return parts[0] if parts else None
        total = sum((each.amount for each in costs), Decimal()) if len({each.currency for each in costs}) == 1 else None
        summed = {"ArithmeticOperator": "ADD", "Components": parts}
        whole = self._cost("Total", total, costs[0].currency, ApplicableDate=self._today, **summed)
        if self._out.is_2x3:
            self._out.make("IfcAppliedValueRelationship", ComponentOfTotal=whole, **summed)
        return whole

    @cached_property
    def _today(self) -> Entity:
        return self._out.when(self._out.now.date())

    def _asset(self, inventory: Inventory, item: Item) -> Entity:
        """Wrap an item in an IfcAsset, the only way for an IFC2X3 inventory to hold equipment."""
        out = self._out
        cost = self._cost("Purchase", item.cost, item.currency, ApplicableDate=self._today)
        asset = out.root(
            "IfcAsset",
            GlobalId=derived_id("asset", inventory.id, item.id),
            Name=label(out.project, item.id),
            AssetID=item.tag or item.id,
            **dict.fromkeys(("OriginalValue", "CurrentValue", "TotalReplacementCost", "DepreciatedValue"), cost),
            Owner=out.owner,
            User=out.owner,
            ResponsiblePerson=self._nobody,
            IncorporationDate=out.when(item.purchased) or self._today,
        )
        out.relate("IfcRelAssignsToGroup", asset, [out.of(item.id)])
        return asset

    def write_inventories(self) -> None:
        out = self._out
        for inventory in unwritten(out, Inventory):
            members = [
                self._asset(inventory, out.project.get(Item, key))
                if out.is_2x3 and not (out.of(key).is_a("IfcSpace") or out.of(key).is_a("IfcFurnishingElement"))
                else out.of(key)
                for key in inventory.member_ids
            ]
            if out.is_2x3 and not members:
                continue
            people = list(filter(None, (self._party(key, "IfcPerson") for key in inventory.responsible_ids)))
            entity = out.entity_for(
                inventory,
                "IfcInventory",
                ObjectType=inventory.user_type,
                **dict.fromkeys(("InventoryType", "PredefinedType"), _INVENTORIES.get(inventory.kind, "NOTDEFINED")),
                Jurisdiction=self._party(inventory.jurisdiction_id, "IfcOrganization")
                or (out.owner if out.is_2x3 else None),
                ResponsiblePersons=people or ([self._nobody] if out.is_2x3 else None),
                LastUpdateDate=out.when(inventory.last_update) or (self._today if out.is_2x3 else None),
                OriginalValue=self._value(inventory.original_value),
                CurrentValue=self._value(inventory.current_value),
            )
            out.relate("IfcRelAssignsToGroup", entity, members)
            out.declare(entity)
