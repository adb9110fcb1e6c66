"""The errors that reach a user as a message, without a traceback."""

import difflib
from collections.abc import Iterable


class OrchestratorError(Exception):
    """Something outside the input stopped the work, such as a full disk or a lost cluster."""


class InputError(OrchestratorError):
    """The input is wrong. The message names the file, the cause and the remedy."""


def suggest(unknown: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, or all of them where none is near."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(unknown.lower(), by_lower_case, n=1)
    if nearest:
        return f'Did you mean "{by_lower_case[nearest[0]]}"?'
    return f"Choose from: {', '.join(by_lower_case.values())}."
