"""The public files that other people's tools made."""

import json
import os
from functools import cache
from pathlib import Path

import pytest

_FOLDER = os.environ.get("FMDESK_CORPUS")
needs_corpus = pytest.mark.skipif(not _FOLDER, reason="FMDESK_CORPUS does not name the corpus folder")


def corpus_file(name):
    path = Path(_FOLDER) / name
    assert path.is_file(), f"{path} is missing"
    return path


@cache
def expected():
    return json.loads(corpus_file("expected.json").read_text(encoding="utf-8"))


def corpus_names(folder):
    return sorted(name for name in expected() if name.startswith(f"{folder}/")) if _FOLDER else [folder]
