"""Records: the fewest voters that the random search has found, where finding them takes longer than a user would wait.

They are not trusted. `fewest_voters` checks one exactly whenever it returns it, and `benchmarks/records.py` finds them.
"""

from __future__ import annotations

from braidvote.voting.profile import Profile

# A word is a ballot, best first. A, B and C are the candidates 10, 11 and 12.
RECORDS = {
    8: "48315627 42518367 52367814 76318452 72618453",
    9: "532149876 642319875 742319856 756912843 869351427",
    10: "31284A5796 342A687591 891A647532 897A641532 7523619A48 56921473A8",
    11: "A348927B615 35B8927461A 65B3924A718 651B924A378 781A9245B36 176A4829B35",
    12: "7231BA589C64 9C614A2B5837 9C624A8B7135 B3625A81794C B374518C29A6 C89457A123B6 A6857341C9B2",
}


def record_profile(n: int) -> Profile:
    ballots = [(tuple(int(digit, 36) for digit in word), 1) for word in RECORDS[n].split()]
    return Profile(ballots, range(1, n + 1))
