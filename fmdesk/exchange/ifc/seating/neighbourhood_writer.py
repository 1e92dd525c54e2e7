"""Neighbourhoods as zones, with their figures as properties."""

from fmdesk.exchange.ifc.output import Output
from fmdesk.exchange.ifc.property_writer import PropertyWriter
from fmdesk.model.naming import label
from fmdesk.model.properties import Property
from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.planning.hybrid.neighbourhoods import load_of, members_of, neighbourhoods

_OBJECT_TYPE, _SET = "Neighbourhood", "Neighbourhood"


def write_neighbourhoods(out: Output, properties: PropertyWriter) -> None:
    """This comes last, so that no relation that needs a space is given a zone."""
    project = out.project
    for each in neighbourhoods(project):
        members, load = members_of(project, each.id), load_of(project, each.id, None, None)
        if not members:
            continue
        zone = out.entity_for(each, "IfcZone", Name=label(project, each.id), ObjectType=_OBJECT_TYPE)
        out.relate("IfcRelAssignsToGroup", zone, out.all_of([member.id for member in members]))
        for person in out.all_of(load.person_ids):
            out.relate("IfcRelAssignsToActor", person, [zone], "Belongs to")
        counts = {"SharedSeats": load.seats, "FixedDesks": sum(member.fixed for member in members)}
        counts |= {"People": len(load.person_ids), **{day.full_name: load.by_day[day] for day in WORKING_WEEK}}
        figures = [
            Property(name="Teams", value="; ".join(label(project, team_id) for team_id in each.team_ids) or None),
            Property(name="TargetPeoplePerSeat", value=each.target_ratio, measure="IfcPositiveRatioMeasure"),
            *(Property(name=name, value=count, measure="IfcCountMeasure") for name, count in counts.items()),
        ]
        properties.write(each.id, (), {_SET: figures})
