"""Is the wheel, which keeps to Python's stable ABI, as fast as a kernel compiled for this Python?

make wheels && python benchmarks/wheel.py ../shared/elections/00052-00000070.soc
"""

from __future__ import annotations

import argparse
import resource
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
COMMANDS = (["count"], ["rankings", "--json"])
RUNS = 5


def cpu_seconds(folder: Path, words: list[str]) -> float:
    """Of a whole command on one core. Python takes the braidvote that is in the `folder`."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "braidvote", *words, "--jobs", "1"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("election", type=Path)
    election = str(parser.parse_args().election.resolve())
    wheel = next(ROOT.glob("dist/braidvote-*.whl"), None) or parser.error("run make wheels first")
    with tempfile.TemporaryDirectory() as unpacked, zipfile.ZipFile(wheel) as archive:
        archive.extractall(unpacked)
        for words in COMMANDS:
            runs = [[cpu_seconds(folder, [*words, election]) for folder in (ROOT, Path(unpacked))] for _ in range(RUNS)]
            compiled, from_wheel = map(min, zip(*runs))
            print(f"{' '.join(words)}: {compiled:.2f} s compiled here, {from_wheel:.2f} s from the wheel")


if __name__ == "__main__":
    main()
