"""The exact geometry of positional voting.

>>> import braidvote as bv
>>> profile = bv.Profile({"A > B > C": 3, "C > B > A": 2})
>>> profile.outcome("plurality"), profile.outcome("veto")
(Chamber A > C > B, Chamber B > A > C)
"""

from braidvote.braid.arrangement import BraidArrangement
from braidvote.braid.face import Chamber, Face
from braidvote.errors import BraidvoteError, BraidvoteWarning
from braidvote.io import read, write
from braidvote.outcomes.certificates import Certificate
from braidvote.outcomes.cone import OutcomeCone
from braidvote.outcomes.places import PlaceBounds
from braidvote.outcomes.results import AtLeast, Estimate
from braidvote.voting.families import RuleFamily
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

__version__ = "0.1.0"

__all__ = [
    "AtLeast",
    "BraidArrangement",
    "BraidvoteError",
    "BraidvoteWarning",
    "Certificate",
    "Chamber",
    "Estimate",
    "Face",
    "OutcomeCone",
    "PlaceBounds",
    "Profile",
    "RuleFamily",
    "Weights",
    "read",
    "write",
]
