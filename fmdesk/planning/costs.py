"""What moves will cost at the project's rates."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from fmdesk.model.actors import Person
from fmdesk.model.furniture import Item
from fmdesk.model.logistics import Rate, RateBasis
from fmdesk.model.naming import natural_key
from fmdesk.model.outline import Row
from fmdesk.model.project import Project
from fmdesk.planning.manifest import waves_of

_CENT = Decimal("0.01")


@dataclass
class Cost:
    name: str
    counts: Counter[RateBasis] = field(default_factory=Counter)
    amount: Decimal = Decimal(0)

    def add(self, counts: Counter[RateBasis], amount: Decimal) -> None:
        self.counts += counts
        self.amount += amount


@dataclass(frozen=True)
class Estimate:
    by_wave: list[Cost]
    by_department: list[Cost]  # The one with no name holds whatever belongs to no department.
    total: Cost


def estimate(project: Project, rows: Sequence[Row]) -> Estimate:
    """Departments share the price of a wave by their number of moves in it, to the cent."""
    rates: dict[RateBasis, Decimal] = defaultdict(Decimal)
    for rate in project.all(Rate):
        rates[rate.basis] += rate.amount
    departments: dict[str | None, Cost] = {}
    waves, total = [], Cost("")
    for wave in waves_of(project, rows):
        entries = [each for each in wave.entries if isinstance(project.lookup(each.line.subject_id), Person | Item)]
        waves += [own := Cost(wave.name)] * bool(entries)
        shared = Decimal(0)
        for number, entry in enumerate(entries, 1):
            person = project.find(Person, entry.line.subject_id)
            counts = Counter({RateBasis.CRATE: entry.line.crates, RateBasis.ITEM: len(entry.items)})
            counts[RateBasis.PERSON if person else RateBasis.ITEM] += 1
            share = (rates[RateBasis.WAVE] * number / len(entries)).quantize(_CENT) - shared
            shared += share
            amount = share + sum(rates[basis] * count for basis, count in counts.items())
            department = departments.setdefault(person and person.department_id, Cost(entry.department))
            for cost in (own, department, total):
                cost.add(counts, amount)
    return Estimate(
        waves, sorted(departments.values(), key=lambda each: (not each.name, natural_key(each.name))), total
    )
