"""What the page's script needs to score any rule. Large numbers travel as text, since JavaScript would round them."""

from __future__ import annotations

import json
from typing import Any

from braidvote.text import printable
from braidvote.views.plots.cast import Cast
from braidvote.views.words import fit


def slider_data(cast: Cast) -> str:
    """JSON that is safe inside a script element: with no "<", nothing in it can close the element."""
    return json.dumps(_data(cast), separators=(",", ":")).replace("<", "\\u003c")


def _data(cast: Cast) -> dict[str, Any]:
    profile, rules, votes = cast.profile, cast.rules, cast.profile._votes
    steps = dict(zip(profile.candidates, votes.steps))
    presets = {"The rule used": rules.given} if rules.given else {}
    for rule in rules.stops():
        title = rules.title(rule) or (rules.points(rule) if profile.is_partial() else None)
        if title:
            presets[fit(title, 20)] = rules.as_given(rule)
    return {
        "candidates": [
            {
                "name": printable(label),
                "color": cast.color(label),
                "steps": [[place, str(step)] for place, step in steps[label].items() if place < votes.n_places],
            }
            for label in cast.order
        ],
        "votesPerVoter": str(votes.scale),
        "sliders": votes.n_places - (profile.is_partial() or votes.n_places > cast.n),
        "leaders": cast.leaders,
        "start": [str(points) for points in rules.given or rules.central],
        "presets": [{"name": title, "points": [str(points) for points in rule]} for title, rule in presets.items()],
        "family": {
            "name": printable(rules.family),
            "limits": [[[k, str(factor)] for k, factor in form] for form in rules.limits],
            "positiveGaps": rules.positive_gaps,
        },
    }
