"""SimCenter JSON: events with time series and patterns, or one flat record."""

import json
import math
from typing import Any

import numpy as np

from orchestrator.errors import InputError
from orchestrator.motions.formats.channel import Channel, NotAccelerationError, NotARecordError
from orchestrator.motions.units import parse_unit

_FLAT_SERIES = {"accel_data": "", "data_x": "x", "data_y": "y", "data_z": "z"}
_VERTICAL_DOF = 3

Table = dict[str, Any]


def read(text: str) -> list[Channel]:
    try:
        document = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: not valid JSON, perhaps cut short: {error.msg}. "
            "Correct it, or get the file again."
        ) from None
    except RecursionError:
        raise NotARecordError("is JSON, but no record. Use a SimCenter event.") from None
    if "Events" in document or "timeSeries" in document:
        events = _tables(document, "Events") if "Events" in document else [document]
        units = {"units": document.get("units")}
        channels = [c for n, event in enumerate(events) for c in _event(units | event, n)]
    else:
        channels = [
            _channel(document, document[key], label, label == "z", 0)
            for key, label in _FLAT_SERIES.items()
            if document.get(key)
        ]
    if not channels:
        raise NotARecordError(
            'is JSON with no "timeSeries" or "accel_data". Use a SimCenter event.'
        )
    return channels


def _tables(parent: Table, key: str) -> list[Table]:
    tables = parent.get(key)
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(f'"{key}" is not a list of objects. Export the event again.')
    return tables


def _event(event: Table, number: int) -> list[Channel]:
    series = {str(one.get("name")): one for one in _tables(event, "timeSeries")}
    patterns = _tables(event, "pattern")
    wanted = [pattern for pattern in patterns if pattern.get("type") == "UniformAcceleration"]
    if patterns and not wanted:
        raise NotAccelerationError(str(patterns[0].get("type")).removeprefix("Uniform"))
    channels = []
    for pattern in wanted:
        name = str(pattern.get("timeSeries"))
        if name not in series:
            raise InputError(f'a pattern uses the missing time series "{name}". Add it.')
        is_vertical = pattern.get("dof") == _VERTICAL_DOF
        fields = event | series[name]
        channels.append(_channel(fields, series[name].get("data"), name, is_vertical, number))
    return channels


def _channel(fields: Table, data: object, name: str, is_vertical: bool, event: int) -> Channel:
    if not isinstance(data, list):
        raise InputError(f'the series "{name}" has no list of samples. Export the event again.')
    for position, value in enumerate(data, 1):
        if not isinstance(value, float) or not math.isfinite(value):
            raise InputError(
                f"sample {position} is not a finite number: {value!r:.40}. Correct it."
            )
    factor = _number(fields, "factor")
    return Channel(
        np.array(data) * (1.0 if factor is None else factor),
        _number(fields, "dT"),
        _unit(fields.get("units")),
        name,
        is_vertical,
        recording=f"#{event}",
        # A factor may be there to convert the unit, so g can no longer be taken for granted.
        usual_unit="g" if factor in (None, 1) else None,
        warnings=_check_count(fields, len(data)),
    )


def _number(fields: Table, key: str) -> float | None:
    value = fields.get(key)
    if value is None or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise InputError(f'"{key}" is {value!r:.40}. Write a number, without quotes.')


def _check_count(fields: Table, found: int) -> tuple[str, ...]:
    key = "numSteps" if "numSteps" in fields else "numPoints"
    declared = _number(fields, key)
    if declared is None or declared == found:
        return ()
    disagreement = f"{key} is {declared:.0f}, but the array holds {found} samples"
    if abs(declared - found) > 1:
        raise InputError(f"{disagreement}. Check that the array is whole, and correct {key}.")
    return (f"{disagreement}: the array is used.",)


def _unit(units: object) -> str | None:
    if isinstance(units, dict):
        if "acceleration" in units or "length" not in units:
            return _unit(units.get("acceleration"))
        return parse_unit(f"{units['length']}/{units.get('time', 's')}2")
    return None if units is None else parse_unit(str(units))
