"""The ballot box that every reader fills: it applies the rules for irregular marks, and counts what they touched."""

from __future__ import annotations

import itertools
import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from braidvote.braid.labels import Label, find_label, fold
from braidvote.errors import InputError
from braidvote.exact import MAX_DIGITS, Rational, shorten
from braidvote.io.limits import check_candidates
from braidvote.io.names import clean_name, lookalikes, renamed
from braidvote.io.options import Options
from braidvote.text import counted, listing, number
from braidvote.voting.origin import Origin
from braidvote.voting.profile import Profile, from_indexed, indexed_ballots, known_places
from braidvote.voting.tally import Ballot

Block = tuple[int, ...]

SKIP: Block = ()
OVERVOTE: Block = (-1,)

_TOO_LONG = 10**MAX_DIGITS
_TOUCHES = {
    "tie": "with a tie",
    "skip": "with a skipped rank, closed up",
    "repeat": "with a repeated candidate, who keeps the first mark",
    "overvote": "with an overvote, skipped",
    "stop": "ended at an overvote",
    "word": "with {words}, taken as no mark",
    "drop": "with a dropped candidate",
    "blank": "blank, left out",
}


class BallotBox:
    """Ballots on numbered candidates, with what there is to tell the user about them."""

    def __init__(self, options: Options, kind: str) -> None:
        self.options = options
        self.kind = kind
        self.names: list[Label] = []
        self.renames = dict(options.rename)
        self.withdrawn: set[int] = set()
        self.doubts: list[str] = []
        self.n_cast: Rational = 0
        self.n_repeated: Rational = 0  # Marks thrown away because the ballot has an earlier one for their candidate.
        self.ready: Profile | None = None  # For the formats that hold a whole profile and no marks.
        self.origin = Origin()  # A reader replaces what the file says of itself.
        self._ballots: dict[Ballot, Rational] = {}
        self._touched: dict[str, Rational] = defaultdict(int)
        self._words: dict[str, None] = {}
        self._numbered: set[str] = set()
        self._denominator = 1

    def declare(self, names: Iterable[str]) -> None:
        """Name the candidates, in order. One with no name gets its number, and a repeated name gets a suffix."""
        given = [name or str(position) for position, name in enumerate(names, 1)]
        check_candidates(len(given))
        reserved, used = set(given), set()
        for name in given:
            if name in used:
                other = next(new for k in itertools.count(2) if (new := f"{name} ({k})") not in reserved)
                self.doubts.append(f"two candidates are named {shorten(name)}; the later one is now {shorten(other)}")
                self._numbered.add(name := other)
                reserved.add(name)
            used.add(name)
            self.names.append(name)

    def add(self, marks: Sequence[Block], count: Rational) -> None:
        """Cast a ballot: for each rank in turn its sorted candidates, or SKIP, or OVERVOTE."""
        distinct = set(marks)
        if SKIP in distinct or OVERVOTE in distinct or len(distinct) != sum(map(len, marks)):
            marks = self._regular(marks, count)
        self.add_regular(tuple(marks), count)

    def add_regular(self, ballot: Ballot, count: Rational) -> None:
        """Cast a ballot that needs none of the rules."""
        if type(count) is not int:
            self._denominator = checked_denominator(self._denominator, count)
        self.n_cast += count
        n_distinct = len(self._ballots)
        earlier = self._ballots.setdefault(ballot, count)  # A new ballot, the costly case, is hashed only once.
        if len(self._ballots) == n_distinct:
            self._ballots[ballot] = earlier + count

    def ballots(self) -> Mapping[Ballot, Rational]:
        """What has been cast so far."""
        return self._ballots

    def touch(self, rule: str, count: Rational) -> None:
        self._touched[rule] += max(count, -count)

    def touch_words(self, words: Iterable[str], count: Rational) -> None:
        """Count a ballot on which these cells were taken as no mark."""
        self._words.update(dict.fromkeys(sorted(words)))
        self.touch("word", count)

    def check_total(self, what: str, declared: Rational | None, found: Rational) -> None:
        if declared is not None and declared != found:
            self.doubts.append(f"the file declares {counted(declared, what)} and holds {number(found)}")

    def profile(self) -> Profile:
        """The result, once every ballot is in. Renaming, dropping candidates and leaving out blanks happen here."""
        profile = self._from_ballots() if self.ready is None else self._from_ready(self.ready)
        self.doubts += lookalikes(name for name in profile.candidates if name not in self._numbered)
        return profile.with_conventions(
            tied_points=self.options.tied_points, unranked_points=self.options.unranked_points
        )

    def marks_report(self) -> str:
        """How many ballots each rule touched, or nothing if none did."""
        words = listing((shorten(word, 24) for word in self._words), 4)
        parts = [
            f"{number(self._touched[rule])} {phrase.format(words=words)}"
            for rule, phrase in _TOUCHES.items()
            if self._touched[rule]
        ]
        return f"Ballots: {'; '.join(parts)}." if parts else ""

    def _regular(self, marks: Sequence[Block], count: Rational) -> list[Block]:
        blocks: list[Block] = []
        seen: set[int] = set()
        rules, skipped = set(), False
        for block in marks:
            overvote = block[:1] == OVERVOTE
            if self.options.overvote == "stop" and (overvote or len(set(block) - seen) > 1):
                rules.add("stop")
                break
            if overvote:
                rules.add("overvote")
                continue
            fresh = tuple(c for c in dict.fromkeys(block) if c not in seen)
            skipped = skipped or not block
            if len(fresh) < len(block):
                rules.add("repeat")
                self.n_repeated += (len(block) - len(fresh)) * max(count, -count)
            if fresh:
                rules.update(["tie"] * (len(fresh) > 1) + ["skip"] * skipped)
                seen.update(fresh)
                blocks.append(fresh)
        for rule in rules:
            self.touch(rule, count)
        return blocks

    def _from_ballots(self) -> Profile:
        if not self._ballots:
            raise InputError("there are no ballots")
        names = renamed(self.names, self.renames)
        dropped = self._to_drop(names)
        gone = self.withdrawn | {position for position, name in enumerate(names) if name in dropped}
        kept = list(dict.fromkeys(name for position, name in enumerate(names) if position not in gone))
        ballots = self._ballots if len(kept) == len(names) else self._moved(self._ballots, names, kept, gone)
        self.touch("blank", ballots.pop((), 0))
        if not ballots:
            raise InputError("every ballot is blank")
        if min(ballots.values()) < 0:
            self.doubts.append("some counts are negative")
        return from_indexed(ballots.items(), [*kept, *self._to_add(names)])

    def _from_ready(self, profile: Profile) -> Profile:
        names = renamed(profile.candidates, self.renames)
        kept = [*dict.fromkeys(names), *self._to_add(names)]
        if kept == list(profile.candidates):
            changed = profile
        elif places := known_places(profile):
            rows: dict[Label, tuple[Rational, ...]] = dict.fromkeys(kept, (0,) * len(places[0]))
            for name, row in zip(names, places):
                rows[name] = tuple(map(operator.add, rows[name], row))
            changed = Profile.from_position_matrix(list(rows.values()), kept, partial=profile.is_partial())
        else:
            changed = from_indexed(self._moved(indexed_ballots(profile), names, kept, set()).items(), kept)
        changed = changed.with_conventions(tied_points=profile.tied_points, unranked_points=profile.unranked_points)
        return changed.without(self._to_drop(names))

    def _to_drop(self, names: Sequence[Label]) -> list[Label]:
        try:
            return [find_label(name, list(dict.fromkeys(names))) for name in self.options.drop]
        except InputError as error:
            raise InputError(f"--drop: {error}") from None

    def _to_add(self, names: Sequence[Label]) -> list[str]:
        known = set(map(fold, names))
        added = [name for name in dict.fromkeys(map(clean_name, self.options.keep)) if name and fold(name) not in known]
        check_candidates(len(names) + len(added))
        return added

    def _moved(
        self, ballots: Mapping[Ballot, Rational], names: Sequence[Label], kept: Sequence[Label], gone: set[int]
    ) -> dict[Ballot, Rational]:
        """Ballots on `names` as ballots on `kept`. Of candidates who now share a name, the first mark counts."""
        index = {name: position for position, name in enumerate(kept)}
        moved: dict[Ballot, Rational] = defaultdict(int)
        for ballot, count in ballots.items():
            if not gone.isdisjoint(itertools.chain(*ballot)):
                self.touch("drop", count)
            blocks, seen = [], set[int]()
            for block in ballot:
                if fresh := {index[names[c]] for c in block if c not in gone} - seen:
                    blocks.append(tuple(sorted(fresh)))
                    seen |= fresh
            moved[tuple(blocks)] += count
        return moved


def checked_denominator(denominator: int, count: Rational) -> int:
    """The common denominator so far. Many short fractions could otherwise add up to one of any length."""
    denominator = math.lcm(denominator, count.denominator)
    if denominator > _TOO_LONG:
        raise InputError(f"the common denominator of the counts is over the limit of {MAX_DIGITS} digits")
    return denominator
