"""Certificates: weights that give a ranking, or an obstruction that rules it out. Exactly one exists (Motzkin)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from braidvote import upward
from braidvote.braid.face import Face, as_face
from braidvote.braid.labels import Label, find_label
from braidvote.errors import InputError
from braidvote.exact import Rational, to_json, to_tuple, to_vector
from braidvote.files import check_header, document_header
from braidvote.outcomes.verifier import obstruction_flaw, witness_flaw
from braidvote.voting.families import RuleFamily
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

__all__ = ["Certificate"]

VERSION = 1


@dataclass(frozen=True, repr=False)
class Certificate:
    """The proof that a ranking of some or all candidates can, or cannot, come out of a profile.

    It holds either `weights` or an `obstruction`: a vector in the order of the profile's candidates.

    >>> paper.outcome_cone().certificate("4 > 2 > 1 > 3")
    Certificate that the weights 1, 0, 0, 0 give 4 > 2 > 1 > 3
    >>> paper.outcome_cone().certificate("1 > 2").obstruction
    (1, -1, 0, 0)
    """

    profile: Profile
    family: RuleFamily
    ranking: Face
    weights: Weights | None = None
    obstruction: tuple[Rational, ...] | None = None

    @classmethod
    def from_json(cls, document: Any, profile: Profile) -> Certificate:
        """Read what `to_json` writes, as a claim about `profile`, scored under the certificate's conventions.

        >>> stored = paper.outcome_cone().certificate("1 > 2").to_json()
        >>> Certificate.from_json(stored, paper).verify()
        True
        """
        check_header(document, "certificate", VERSION)
        try:
            profile = profile.with_conventions(
                tied_points=document["tied_points"], unranked_points=document["unranked_points"]
            )
            names = to_tuple(document["candidates"], "a list of candidates")
            labels = [find_label(name, profile.candidates) for name in names]
            if len(labels) != profile.n_candidates or set(labels) != set(profile.candidates):
                raise InputError("the certificate and the ballots have different candidates")
            claim = profile, RuleFamily.from_json(document["family"]), as_face(document["ranking"], profile.candidates)
            if document["achievable"] is True:
                return cls(*claim, weights=Weights(to_vector(document["weights"], profile.n_places)))
            if document["achievable"] is not False:
                raise InputError('"achievable" must be true or false')
            h: dict[Label, Rational] = dict(zip(labels, to_vector(document["obstruction"], len(labels))))
            return cls(*claim, obstruction=tuple(h[label] for label in profile.candidates))
        except KeyError as error:
            raise InputError(f'the certificate lacks "{error.args[0]}"') from None

    @property
    def achievable(self) -> bool:
        """What the certificate claims.

        >>> paper.outcome_cone().certificate("1 > 2").achievable
        False
        """
        return self.weights is not None

    def verify(self) -> bool:
        """Whether the proof holds, by plain arithmetic on the ballots.

        >>> paper.outcome_cone().certificate("2 = 3 = 4 > 1").verify()
        True
        """
        return self.flaw() is None

    def flaw(self) -> str | None:
        """What is wrong with the proof, or None.

        >>> Certificate(paper, bv.RuleFamily(), bv.Face([1, 2]), weights=bv.Weights("borda", 4)).flaw()
        'the weights give 2 > 1'
        """
        if self.weights is not None:
            return witness_flaw(self.profile, self.family, self.ranking, self.weights)
        if self.obstruction is None or len(self.obstruction) != self.profile.n_candidates:
            return "there are neither weights nor an obstruction with a number for each candidate"
        h = dict(zip(self.profile.candidates, self.obstruction))
        return obstruction_flaw(self.profile, self.family, self.ranking, h)

    def to_json(self) -> dict[str, Any]:
        """The certificate as `braidvote explain --json` prints it.

        >>> paper.outcome_cone().certificate("1 > 2").to_json()["obstruction"]
        [1, -1, 0, 0]
        """
        proof = "weights" if self.achievable else "obstruction"
        return document_header("certificate", VERSION) | {
            "candidates": [str(label) for label in self.profile.candidates],
            "ranking": self.ranking.to_json(),
            "achievable": self.achievable,
            proof: [to_json(x) for x in getattr(self, proof)],
            "family": self.family.to_json(),
            "tied_points": self.profile.tied_points,
            "unranked_points": self.profile.unranked_points,
        }

    def _repr_html_(self) -> str:
        return upward.display("certificate", self)

    def __repr__(self) -> str:
        if self.achievable:
            return f"Certificate that the weights {self.weights} give {self.ranking}"
        return f"Certificate that none of the {self.family} gives {self.ranking}"
