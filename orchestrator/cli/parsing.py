"""Options whose text has a structure of its own."""

import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

from orchestrator.errors import InputError


def numbers(option: str, text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")] if text else []
    except ValueError:
        raise InputError(f'{option} "{text}": give numbers, as in 0.94,0.30.') from None


def assignments(option: str, texts: Sequence[str]) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f'{option} "{name}": give a name, then "=", then its value.')
    return {name.strip(): value.strip() for name, _, value in pairs}


def settings(texts: Sequence[str], named: Mapping[str, Any], *taken: str) -> dict[str, Any]:
    """Lines of TOML, together with those of the `named` options that were given.

    `taken` are the names of the command's own arguments.
    """
    try:
        keys = tomllib.loads("\n".join(texts))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"--set {' '.join(texts)}: {error}. Write it as in a campaign file, such as "
            "epsilon.target=1.3."
        ) from None
    if clash := sorted(keys.keys() & taken):
        raise InputError(f'--set: "{clash[0]}" is not one of its keys. See --help.')
    return keys | {key: value for key, value in named.items() if value is not None}
