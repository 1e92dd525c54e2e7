"""What moves will cost at the project's rates."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.logistics import Rate, RateBasis
from fmdesk.model.naming import natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.task_tree import Row
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.manifest import waves_of
from fmdesk.planning.moves.occupancy import occupancy

_CENT = Decimal("0.01")


@dataclass
class Cost:
    """The price of some moves, with the numbers of people, crates and items behind it."""

    name: str
    counts: Counter[RateBasis] = field(default_factory=Counter)
    amount: Decimal = Decimal(0)

    def add(self, counts: Counter[RateBasis], amount: Decimal) -> None:
        self.counts += counts
        self.amount += amount


@dataclass(frozen=True)
class Estimate:
    """The cost of some schedules' moves, by wave, by department and in all."""

    by_wave: list[Cost]
    by_department: list[Cost]  # The one with no name holds whatever belongs to no department.
    total: Cost


def _rates(project: Project) -> dict[RateBasis, Decimal]:
    rates: dict[RateBasis, Decimal] = defaultdict(Decimal)
    for rate in project.all(Rate):
        rates[rate.basis] += rate.amount
    return rates


def _price(rates: dict[RateBasis, Decimal], counts: Mapping[RateBasis, int]) -> Decimal:
    return sum((rates[basis] * count for basis, count in counts.items()), Decimal(0))


def cost_to_come(project: Project, viewed_id: str | None) -> Decimal | None:
    """Return the cost of the pending moves alone, in which scenarios differ. It is None while no rate is set."""
    if not project.table(Rate):
        return None
    view = occupancy(project, viewed_id)
    legs = [leg for leg in (*view.people.legs, *view.items.legs) if leg.subject_id == leg.line.subject_id]
    counts = {
        RateBasis.PERSON: len(view.people.legs),
        RateBasis.ITEM: len(view.items.legs),  # This includes items that travel with a person.
        RateBasis.CRATE: sum(leg.line.crates for leg in legs),
        RateBasis.WAVE: len({leg.element_id for leg in legs}),
    }
    return _price(_rates(project), counts)


def estimate(project: Project, rows: Sequence[Row]) -> Estimate:
    """Price the pending and completed moves. Departments share a wave's price by their number of moves in it."""
    rates = _rates(project)
    departments: dict[str | None, Cost] = {}
    waves, total = [], Cost("")
    for wave in waves_of(project, rows):
        entries = [each for each in wave.entries if isinstance(project.lookup(each.line.subject_id), Person | Item)]
        if not entries:
            continue
        own = Cost(wave.name)
        waves.append(own)
        shared = Decimal(0)
        for number, entry in enumerate(entries, 1):
            person = project.find(Person, entry.line.subject_id)
            counts = Counter({RateBasis.CRATE: entry.line.crates, RateBasis.ITEM: len(entry.items)})
            counts[RateBasis.PERSON if person else RateBasis.ITEM] += 1
            share = (rates[RateBasis.WAVE] * number / len(entries)).quantize(_CENT) - shared
            shared += share
            amount = share + _price(rates, counts)
            department = departments.setdefault(person and person.department_id, Cost(entry.department))
            for cost in (own, department, total):
                cost.add(counts, amount)
    return Estimate(
        waves, sorted(departments.values(), key=lambda each: (not each.name, natural_key(each.name))), total
    )
