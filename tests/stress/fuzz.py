"""Feeds changed input to the parsers that fmdesk has of its own. Each must give a sound result, or refuse.

python -m tests.stress.fuzz [--cases 20000] [--seed 0] [PARSER ...]
"""

import argparse
import os
import random
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from fmdesk.errors import Refused
from tests.stress import fuzz_replies, fuzz_texts

# Each yields a function that makes the arguments of one case, and a function that parses and checks them.
PARSERS = {
    "weekdays": fuzz_texts.weekdays,
    "arithmetic": fuzz_texts.arithmetic,
    "pasted-blocks": fuzz_texts.pasted_blocks,
    "drawing-text": fuzz_texts.drawing_text,
    "crew-file": fuzz_replies.crew_files,
    "seat-workbook": fuzz_replies.seat_workbooks,
}


class Tally(NamedTuple):
    accepted: int
    refused: int
    slowest: float  # Seconds of processor time.


def fuzz(name, folder, cases, seed):
    refused, slowest = 0, 0.0
    with PARSERS[name](folder) as (make, check):
        for number in range(cases):
            case, began = make(random.Random(f"{seed} {number}")), time.process_time()
            try:
                check(*case)
            except Refused as refusal:
                assert str(refusal), case
                refused += 1
            except Exception as error:
                error.add_note(f"{name}, seed {seed}, case {number}: {case!a:.3000}")
                raise
            slowest = max(slowest, time.process_time() - began)
    return Tally(cases - refused, refused, slowest)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PARSER", help=", ".join(PARSERS))
    parser.add_argument("--cases", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for each in options.names or PARSERS:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["FMDESK_HOME"] = scratch
            tally = fuzz(each, Path(scratch), options.cases, options.seed)
        print(
            f"{each}: {tally.accepted:,} accepted, {tally.refused:,} refused, the slowest in {tally.slowest:.2f} s",
            flush=True,
        )
