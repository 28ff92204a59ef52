"""Search for so many voters who reach Saari's bound, and print them as `fewest/records.py` keeps them.

python benchmarks/records.py N VOTERS [--seed S] [--seconds S]
"""

from __future__ import annotations

import argparse
import string
import time

import braidvote as bv
from braidvote import theory
from braidvote.theory.bounds.fewest import annealing, exhaustion
from braidvote.voting.birkhoff import decompose

LABELS = string.digits[1:] + string.ascii_uppercase


def search(n: int, voters: int, seed: int, seconds: float) -> None:
    start = time.process_time()
    for steps, batch in enumerate(annealing.promising_tallies(n, voters, seed), 1):
        tally = exhaustion.first_extremal(batch) if len(batch) else None
        cost = f"{steps * annealing.WALKS:,} switches and {time.process_time() - start:.0f} s of CPU"
        if tally and theory.reaches_bound(bv.Profile.from_position_matrix(tally)):
            words = (
                "".join(LABELS[c] for c in order) for order, count in decompose(tally).items() for _ in range(count)
            )
            print(f"Found after {cost}: {' '.join(words)}")
            return
        if time.process_time() - start > seconds:
            print(f"None found in {cost}")
            return


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("n", type=int)
    parser.add_argument("voters", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=300, help="of CPU time")
    search(**vars(parser.parse_args()))
