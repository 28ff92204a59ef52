"""How long `analyze` takes on a thousand wards.

    python benchmarks/many.py [--files N] [--folder PATH] [FLAG ...]

The wards are BLT files made from a fixed seed, of the size of Scotland's: 5 to 12 candidates, 3 or 4 seats, and 1,000
to 2,500 distinct ballots, or 300 on five candidates, who have only 325. Other flags go to the command.
"""

from __future__ import annotations

import argparse
import json
import random
import tempfile
from collections import Counter
from pathlib import Path

from measure import command

TARGET_SECONDS = 20


def ward(number: int) -> str:
    """The text of a file. Voters come in camps, and rank by Plackett and Luce's model."""
    rng = random.Random(number)
    n, seats = rng.randint(5, 12), rng.randint(3, 4)
    wanted = {5: 300, 6: 1000}.get(n) or rng.randint(1000, 2500)
    camps = [[rng.lognormvariate(0, 1) + 0.3 for _ in range(n)] for _ in range(3)]
    ballots: Counter[tuple[int, ...]] = Counter()
    while len(ballots) < wanted:
        strengths = rng.choice(camps)
        order = sorted(range(1, n + 1), key=lambda c: rng.expovariate(strengths[c - 1]))
        length = n if rng.random() < 0.15 else rng.choice([1, 2, 2, 3, 3, 3, 4, 4, 5])
        ballots[tuple(order[:length])] += 1
    lines = [f"{n} {seats}", *(f"{count} {' '.join(map(str, order))} 0" for order, count in sorted(ballots.items()))]
    lines += ["0", *(f'"Candidate {letter}"' for letter in "ABCDEFGHIJKL"[:n]), f'"Ward {number}"']
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--folder", type=Path, help="keep the wards here, and use those that it has")
    options, flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        folder.mkdir(exist_ok=True)
        paths = [folder / f"ward-{number:04}.blt" for number in range(options.files)]
        for number, path in enumerate(paths):
            if not path.exists():
                path.write_text(ward(number))
        output = Path(scratch, "rows.jsonl")
        cost = command(output, "analyze", *paths, "--json", *flags)
        rows = [json.loads(line) for line in output.read_text().splitlines()]
    if [row["contest"] for row in rows] != list(map(str, paths)):
        raise SystemExit("the rows are not those of the files, in order")
    n_open = sum(row["seats"]["sets"] != 1 for row in rows)
    print(f"{len(rows):,} wards in {cost.seconds:.1f} s; the target for 1,000 is {TARGET_SECONDS} s on two cores.")
    print(f"The largest process took {cost.megabytes:.0f} MB. The seats depend on the rule in {n_open:,} wards.")


if __name__ == "__main__":
    main()
