"""TOML files checked against a schema, with errors in the user's own terms."""

import json
import re
import tomllib
import typing
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from orchestrator.errors import InputError, suggest
from orchestrator.reading.text import read_text

Positive = Annotated[float, Field(gt=0)]
Count = Annotated[int, Field(ge=1)]


class Table(BaseModel):
    """A TOML table that refuses unknown keys, and never turns text or `true` into a number."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


Schema = TypeVar("Schema", bound=Table)


def read_toml(path: Path, schema: type[Schema]) -> Schema:
    text = read_text(path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}.{_quote_line(text, error)}") from None
    return validated(document, schema, str(path))


def validated(document: Mapping[str, Any], schema: type[Schema], source: str) -> Schema:
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        faults = error.errors()
        # A misspelt key also shows as a missing one in the same table: say it once.
        misspelt = {fault["loc"][:-1] for fault in faults if fault["type"] == "extra_forbidden"}
        lines = [
            f"{source}: {_explain(fault, schema)}"
            for fault in faults
            if fault["type"] != "missing" or fault["loc"][:-1] not in misspelt
        ]
        raise InputError("\n".join(lines)) from None


def _quote_line(text: str, error: Exception) -> str:
    place = re.search(r"at line (\d+)", str(error))
    if not place:
        return " Look for a quote or bracket that is never closed."
    line = text.split("\n")[int(place[1]) - 1].strip()
    if "\\" in line:
        remedy = "Write paths with / or in 'single quotes'."
    else:
        remedy = 'Write key = value, with text in "straight quotes" and a point in decimals.'
    return f"\n    {line[:200]}\n{remedy}"


def _explain(fault: Mapping[str, Any], schema: type[Table]) -> str:
    location, given = fault["loc"], fault["input"]
    key = _dotted(location)
    if fault["type"] == "extra_forbidden":
        table = _table_at(schema, location[:-1])
        known = [field.alias or name for name, field in table.model_fields.items()]
        return f'unknown key "{key}". {suggest(location[-1], known)}'
    if fault["type"] == "missing":
        return f'"{key}" is missing. Add it.'
    if fault["type"] == "value_error" and isinstance(given, dict):
        return f"{key}: {fault['ctx']['error']}".removeprefix(": ")
    offending = f"{key} = {json.dumps(given, ensure_ascii=False, default=str)[:200]}"
    if fault["type"] == "value_error":
        return f"{offending}: {fault['ctx']['error']}"
    if fault["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", fault["ctx"]["expected"])
        return f"{offending} is not known. {suggest(str(given), choices)}"
    if fault["type"] in ("model_type", "dict_type"):
        return f"{offending}: should be a table, as in {{ key = value }}."
    if fault["type"] == "too_short":
        return f"{offending}: needs at least {fault['ctx']['min_length']} item(s)."
    return f"{offending}: {fault['msg'].removeprefix('Input ')}."


def _dotted(location: Sequence[str | int]) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".")


def _table_at(schema: type[Table], location: Sequence[str | int]) -> type[Table]:
    if not location:
        return schema
    annotation, rest = schema.model_fields[str(location[0])].annotation, location[1:]
    origins = {typing.get_origin(kind) for kind in _nested(annotation)}
    if origins & {list, dict}:
        rest = rest[1:]
    inner = next(k for k in _nested(annotation) if hasattr(k, "model_fields"))
    return _table_at(inner, rest)


def _nested(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _nested(argument)
