"""Reads an export's text back as an import will, to find what IFC's own attributes lose."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ifcopenshell

from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange.ifc.plans.fixture_reader import empty_openings, fixture_products, read_fixtures
from fmdesk.exchange.ifc.plans.footprints import read_shapes
from fmdesk.exchange.ifc.property_reader import PropertyReader
from fmdesk.exchange.ifc.reader import Reading, read_entities
from fmdesk.exchange.ifc.structure import Structure
from fmdesk.exchange.isolation import run_isolated
from fmdesk.model.plans.spaces import Fixture
from fmdesk.progress import Progress
from fmdesk.system.memory import collector_paused

MANY_FIXTURES = 2500  # Fewer are read sooner than another process starts.


@collector_paused()
def fixtures_in(_: Path, progress: Progress, text: str) -> list[Fixture]:
    """Return the walls, doors and other fixtures alone. This runs in a process of its own."""
    model = ifcopenshell.file.from_string(text)
    metres = PropertyReader(model).metres
    structure = Structure(model, metres)
    products = fixture_products(model, structure)
    shapes = read_shapes(model, [*(each for each, _ in products), *empty_openings(products)], metres, progress)
    return list(read_fixtures(products, shapes, structure))


def is_worth_two_processes(fixtures: int) -> bool:
    return fixtures >= MANY_FIXTURES and (os.cpu_count() or 1) > 1


def read_in_two_processes(text: str, progress: Progress) -> Reading:
    """Read a file in which no GlobalId is repeated. Nothing else depends on its fixtures, so they are read apart."""
    is_abandoned = threading.Event()

    def stop_if_abandoned(*_: object) -> None:
        if is_abandoned.is_set():
            raise Cancelled

    with ThreadPoolExecutor(1) as pool:
        fixtures = pool.submit(run_isolated, f"{__name__}:fixtures_in", Path("export"), stop_if_abandoned, text)
        try:
            reading = read_entities(ifcopenshell.file.from_string(text), "", progress, with_fixtures=False)
            try:
                reading.incoming.records += fixtures.result()
            except Refused:  # The other process failed, perhaps for want of memory, and has logged why.
                reading.incoming.records += fixtures_in(Path(), progress, text)
        finally:
            is_abandoned.set()
    return reading
