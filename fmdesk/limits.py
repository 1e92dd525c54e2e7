"""The most that fmdesk reads. Each limit lies far above what a real building brings."""

import zipfile
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.files import read_bytes

MEGABYTE = 1 << 20
MODEL_BYTES = 2048 * MEGABYTE  # IFC, as a file or unzipped.
DRAWING_BYTES = 500 * MEGABYTE  # DXF, PDF and images.
TABLE_BYTES = 200 * MEGABYTE  # Tables and schedules, as a file.
UNZIPPED_TABLE_BYTES = 1024 * MEGABYTE
TABLE_ROWS = 500_000
TABLE_CELLS = 20_000_000
TASK_DEPTH = 100
BLOCK_DEPTH = 32
DRAWING_ENTITIES = 2_000_000
IMAGE_PIXELS = 200_000_000


def require_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise Refused(f"{name} is too large: {size // MEGABYTE:,} MB, and the limit is {limit // MEGABYTE:,} MB.")


def read_within(path: Path, limit: int) -> bytes:
    if path.is_file():
        require_size(path.name, path.stat().st_size, limit)
    data = read_bytes(path, -1 if path.is_file() else MEGABYTE)
    if not data.strip():
        raise Refused(f"{path.name} is empty.")
    return data


def require_unzipped_size(name: str, archive: zipfile.ZipFile, limit: int) -> None:
    require_size(f"{name}, unzipped,", sum(member.file_size for member in archive.infolist()), limit)
