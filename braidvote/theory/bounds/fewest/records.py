"""Records: the fewest voters known to reach the bound, where a search can take longer than a user would wait.

They are not trusted: `fewest_voters` checks one exactly whenever it returns it. docs/bounds.md says how each was found.
"""

from __future__ import annotations

from braidvote.voting.profile import Profile

# A word is a ballot, best first. A, B and C are the candidates 10, 11 and 12.
RECORDS = {
    8: "21345678 71354628 68347521 84627513 81257364",
    9: "623478915 425398617 475398612 159823674 718692534",
    10: "325149867A 4A51298673 3A81294675 7A98324615 65273148A9 9675841A32",
    11: "A348927B615 35B8927461A 65B3924A718 651B924A378 781A9245B36 176A4829B35",
    12: "41A3586972BC B82A1369745C B87C139A6452 587C629A143B C654127B893A AC974231B568 B352496CA871",
}


def record_profile(n: int) -> Profile:
    ballots = [(tuple(int(digit, 36) for digit in word), 1) for word in RECORDS[n].split()]
    return Profile(ballots, range(1, n + 1))
