"""Who should sit near whom, and how much it matters."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from fmdesk.model.project import Project, derived
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction

TOGETHERNESS = 3.0  # The weight that each person adds to their own department's tie with itself.


@dataclass(frozen=True)
class Tie:
    """A weighted wish for two sides to be close. Each side is some people, or one room."""

    one: tuple[str, ...]
    other: tuple[str, ...]
    weight: float


def weight_of(interaction: Interaction) -> float:
    """Return times a day × importance × (1 + hours). A value that is not given changes nothing."""
    frequency = 1.0 if interaction.daily_frequency is None else interaction.daily_frequency
    importance = 1 if interaction.importance is None else interaction.importance
    return max(frequency, 0) * max(importance, 0) * (1 + max(interaction.minutes or 0, 0) / 60)


@derived(Person, Organisation)
def people_of(project: Project, actor_id: str) -> tuple[str, ...]:
    """Return the person, or everyone in the department and in those under it."""
    department = project.find(Organisation, actor_id)
    if department is None:
        return (actor_id,)
    family = (department, *project.descendants(department))
    return tuple(sorted(person.id for each in family for person in project.where(Person, "department_id", each.id)))


def person_and_departments(project: Project, person: Person) -> list[str]:
    """Return the ids of the person, their department, and the departments above it."""
    department = project.find(Organisation, person.department_id)
    return [person.id, *(each.id for each in ((department, *project.ancestors(department)) if department else ()))]


def interactions_of(project: Project, actor_id: str) -> list[Interaction]:
    return project.where(Interaction, "from_id", actor_id) + project.where(Interaction, "to_id", actor_id)


def interaction_ties(project: Project, present: Collection[str]) -> list[Tie]:
    """Turn interactions into ties. Where one has a location, both parties walk there instead of to each other."""
    sides: dict[str, tuple[str, ...]] = {}
    ties = []
    for interaction in sorted(project.all(Interaction), key=lambda each: each.id):
        for actor_id in {interaction.from_id, interaction.to_id} - sides.keys():
            sides[actor_id] = tuple(each for each in people_of(project, actor_id) if each in present)
        one, other, room = sides[interaction.from_id], sides[interaction.to_id], interaction.location_id
        pairs = [(one, (room,)), (other, (room,))] if room else [(one, other)]
        ties += [Tie(a, b, weight) for a, b in pairs if a and b and (weight := weight_of(interaction))]
    return ties


def all_ties(project: Project, present: Collection[str]) -> list[Tie]:
    """Return the ties of the interactions, and a tie of each department with itself to keep it together."""
    teams = defaultdict(list)
    for person_id in sorted(present):
        if department_id := project.get(Person, person_id).department_id:
            teams[department_id].append(person_id)
    own = [Tie(tuple(team), tuple(team), TOGETHERNESS * len(team)) for team in teams.values() if len(team) > 1]
    return interaction_ties(project, present) + own
