"""Writes the sample of today's file format, and beside it what the sample holds.

python -m tests.formats.make_sample

Run it once for each new format. The sample of a format that has been released is never made again.
"""

import json
from dataclasses import fields, is_dataclass, replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from fmdesk.model.info import ProjectInfo
from fmdesk.model.plans.spaces import Underlay
from fmdesk.store.migrations import format_version
from fmdesk.store.project_file import ProjectFile
from tests.support.generated import generated_project

FOLDER = Path(__file__).parent
_PIXEL = bytes.fromhex(
    "89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55"
    "0000000a49444154789c636800000082008177cd72b60000000049454e44ae426082"
)


def plain(value):
    """As JSON can hold it, by none of the code that writes or reads project files."""
    if is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, tuple):
        return [plain(each) for each in value]
    return value.hex() if isinstance(value, bytes) else str(value) if isinstance(value, date | Decimal) else value


def _with_real_picture(record):
    field = {ProjectInfo: "logo", Underlay: "image"}.get(type(record))
    return replace(record, **{field: _PIXEL}) if field else record


if __name__ == "__main__":
    records = [_with_real_picture(each) for each in generated_project(seed=1, each=4).records()]
    sample = FOLDER / f"format-{format_version()}.fmdesk"
    sample.unlink(missing_ok=True)
    ProjectFile.create(sample, records)
    lines = (json.dumps([type(each).__name__, plain(each)], ensure_ascii=False) for each in records)
    sample.with_suffix(".jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"Wrote {sample.name}, with {len(records)} records.")
