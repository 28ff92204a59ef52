"""Messages name Python's parameters, in backquotes. On the command line they are reworded as flags."""

from __future__ import annotations

import re
import shlex

_OTHER_NAMES = {"RuleFamily.top": "--top", "group_column": "--vary", "adjacent_in": "--adjacent"}
_METAVARS = {"among": "NAME", "group_column": "COLUMN"}
_PARAMETER = re.compile(r"`(?P<name>[a-z_]+|RuleFamily\.top)(?:=(?P<value>[^`]+)|\((?P<argument>\w+)\))?`")
# A user's own text is quoted by `repr`, and stays as it is.
_QUOTED = r"(?<!\w)'[^'\n]*'(?!\w)"


def as_flags(message: str) -> str:
    """
    >>> as_flags('add `first=K`, `any_order=True`, `unranked_points="zero"` or `RuleFamily.top(3)`')
    'add --first K, --any-order, --unranked-points zero or --top 3'
    """
    return re.sub(f"{_QUOTED}|{_PARAMETER.pattern}", _flag, message)


def _flag(match: re.Match[str]) -> str:
    if not (name := match["name"]):
        return match[0]
    flag = _OTHER_NAMES.get(name) or "--" + name.replace("_", "-")
    value = match["value"] or match["argument"] or _METAVARS.get(name)
    if value in (None, "True"):
        return flag
    return f"{flag} {shlex.quote(value[1:-1]) if value[0] == value[-1] == chr(34) else value}"
