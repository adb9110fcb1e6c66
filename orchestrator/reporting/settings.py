"""A campaign with its defaults filled in, as TOML."""

import json
from collections.abc import Mapping
from typing import Any

from orchestrator.campaign.keys.file import CampaignFile

_LONGEST_LINE = 2000  # characters


def settings_of(campaign: CampaignFile) -> list[str]:
    """A text for each table."""
    tables = {}
    for name, table in campaign.model_dump(mode="json", exclude_none=True).items():
        tables[name] = table
        if name == "uncertainty":
            tables["uncertainty.variables"] = table.pop("variables")
    return [
        "\n".join([f"[{name}]", *map(_shortened, lines)])
        for name, table in tables.items()
        if (lines := _pairs(table))
    ]


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if key.isidentifier() and key.isascii() else _toml(key)} = {_toml(value)}"
        for key, value in table.items()
        if value not in ([], {})
    ]


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False)


def _shortened(line: str) -> str:
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]} … (cut short)"
