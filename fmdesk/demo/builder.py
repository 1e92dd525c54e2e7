"""Collects the sample's records. The same seed gives the same ids."""

import uuid
from random import Random
from typing import Any

from fmdesk.model.base import R, Record, global_id


class SampleBuilder:
    """The sample's records so far, and the random generator that makes their ids and values."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.records: list[Record] = []

    def new_id(self) -> str:
        return global_id(uuid.UUID(int=self.random.getrandbits(128), version=4))

    def add(self, kind: type[R], /, **values: Any) -> R:
        self.records.append(record := kind(id=self.new_id(), **values))
        return record
