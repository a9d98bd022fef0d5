"""Faults in the user's input."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


class WorkbenchError(Exception):
    """A fault in the user's input. The message names the cause and is fit to show as it is."""


def comma_hint(given: object) -> str:
    """A sentence to follow a refusal of something that may have a decimal comma; or nothing."""
    return " Write a decimal point, not a comma." * bool(re.search(r"\d,\d", str(given)))


def unknown_name(kind: str, name: object, known: Iterable[str]) -> WorkbenchError:
    """The error for a misspelt name, with the nearest right one."""
    choices = list(known)
    nearest = get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5)
    if nearest:
        hint = f"Did you mean '{nearest[0]}'?"
    elif choices:
        hint = f"Choose from: {', '.join(choices)}."
    else:
        hint = "There are none to set."
    return WorkbenchError(f"Unknown {kind} '{name}'. {hint}")
