"""Fixtures for importing tables."""

import pytest

from tests.support.feed import Feed


@pytest.fixture
def feed(tmp_path):
    """Import text as a table into a new project."""
    return Feed(tmp_path)


@pytest.fixture
def staffed(feed):
    """Like `feed`, for a project that has rooms 1 and 2, with Ann and Bob in room 1."""
    feed("Room,Capacity\n1,5\n2,5\n")
    feed("Employee ID,Name,Room\nE1,Ann,1\nE2,Bob,1\n")
    return feed
