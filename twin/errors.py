"""The errors that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class TwinError(Exception):
    """Its message says what is wrong and where, in the user's own names."""


class InputError(TwinError, ValueError):
    """A file, name, value or model is wrong. Commands exit with status 2."""


class SolveError(TwinError):
    """The equations could not be solved. Commands exit with status 1."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message about an unknown name; empty if nothing is close."""
    names, typed = {each.lower(): each for each in known}, name.lower()
    # The right name in another letter case, or without its part, needs no second guess.
    sure = [each for each in names if each == typed] or [each for each in names if each.endswith(f".{typed}")]
    close = [names[each] for each in sure[:3] or get_close_matches(typed, names, n=2)]
    return f" Did you mean {' or '.join(close)}?" if close else ""


def listing(names: Iterable[str], most: int = 8) -> str:
    """Names joined by commas, cut short where there are many."""
    items = list(names)
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
