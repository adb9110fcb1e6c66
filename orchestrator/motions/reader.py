"""From a file to its components in g, with nothing guessed."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

import numpy as np
from numpy.typing import NDArray

from orchestrator.errors import InputError
from orchestrator.motions.component import Component
from orchestrator.motions.files import File, Found, folder_of
from orchestrator.motions.formats import read_channels
from orchestrator.motions.formats.channel import (
    Channel,
    NotAccelerationError,
    is_component_label,
    is_vertical_label,
)
from orchestrator.motions.record import Record
from orchestrator.motions.search_report import Listing, listings_in
from orchestrator.motions.units import IN_G

STRONGEST_PEAK = 2.5  # g; only a handful of records pass it
WEAKEST_PEAK = 0.002  # g; what 2 g becomes when it is read as cm/s2

_OTHER_QUANTITIES = {".vt2": "velocity", ".vel": "velocity", ".dt2": "displacement"}
_OTHER_QUANTITIES |= {".dis": "displacement", ".disp": "displacement"}


@dataclass(frozen=True)
class Given:
    """What the user says of files that do not say it themselves."""

    dt: float | None = None
    unit: str | None = None


@dataclass
class Reader:
    warn: Callable[[str], None]
    _listings: dict[str, dict[str, Listing]] = field(default_factory=dict)

    def components(self, found: Found, text: str, given: Given) -> list[Component]:
        channels = read_channels(text)
        stem = _without_extension(found.file.name)
        listing = self._listing(found.file, stem)
        if len(channels) == 1:
            channels = [self._oriented(channels[0], found, stem, listing)]
        components = []
        for position, suffix in enumerate(_suffixes(channels)):
            channel = channels[position]
            if not channel.samples.any() and any(other.samples.any() for other in channels):
                self.warn(f"{found.file}: channel {suffix[1:]} is all zeros, and is left out.")
                continue
            record = self._record(channel, found, given)
            metadata = {**record.metadata, **(listing.metadata if listing else {})}
            file = str(found.file.resolve() if isinstance(found.file, Path) else found.file)
            component = Component(
                replace(record, name=_without_extension(found.name) + suffix, metadata=metadata),
                file,
                position,
                _recording(channel, stem, file, alone=len(channels) == 1),
                longer_name=f"{PurePosixPath(file).parent.name}/{found.file.name}{suffix}",
                is_second=listing is not None and listing.role == "H2",
            )
            components.append(component)
        return components

    def _listing(self, file: File, stem: str) -> Listing | None:
        folder = str(folder_of(file))
        if folder not in self._listings:
            # Left empty if the report is bad, so that it is reported once and not with each file.
            self._listings[folder] = {}
            self._listings[folder] = listings_in(folder_of(file))
        return self._listings[folder].get(stem.lower())

    def _oriented(
        self, channel: Channel, found: Found, stem: str, listing: Listing | None
    ) -> Channel:
        """With the direction from the search report, or the file's name where it states none."""
        if listing:
            label = channel.component or listing.role
            return replace(channel, component=label, is_vertical=listing.role == "V")
        if channel.component or channel.is_vertical:
            return channel
        label = _label_in_name(stem)
        if is_vertical_label(label):
            self.warn(f"{found.file}: taken as a vertical component, because of its name.")
        return replace(channel, component=label, is_vertical=is_vertical_label(label))

    def _record(self, channel: Channel, found: Found, given: Given) -> Record:
        dt = given.dt if channel.dt is None else channel.dt
        unit = channel.unit or given.unit or channel.usual_unit
        if dt is None or unit is None:
            raise InputError(_ask_for(dt is None, unit is None))
        acceleration = channel.samples * IN_G[unit]
        _require_motion(acceleration, dt)
        for warning in (*channel.warnings, *_doubts(channel, given, unit, dt)):
            self.warn(f"{found.file}: {warning}")
        source = {"file": found.name, "component": channel.component, "source_unit": unit}
        known = {**source, **channel.metadata}
        metadata = {key: item for key, item in known.items() if item is not None and item != ""}
        return Record("", float(dt), acceleration, bool(channel.is_vertical), metadata=metadata)


def refuse_by_extension(file: File) -> None:
    """PEER's extensions hold even where the header has been stripped."""
    if quantity := _OTHER_QUANTITIES.get(PurePosixPath(file.name).suffix.lower()):
        raise NotAccelerationError(quantity)


def _without_extension(name: str) -> str:
    """K-NET's extensions, and numbered ones, are all that tells their files apart."""
    return re.sub(r"(?<=[^/])\.(?!(?:NS|EW|UD)\d?$)[a-z][a-z\d]{0,3}$", "", name, flags=re.I)


def _suffixes(channels: Sequence[Channel]) -> list[str]:
    labels = [channel.component for channel in channels]
    if len(labels) == 1:
        return [""]
    if len(set(labels)) == len(labels):
        return [f":{label}" for label in labels]
    return [f":{number}-{label}" for number, label in enumerate(labels, 1)]


def _label_in_name(stem: str) -> str:
    from_peer = re.match(r"RSN\d+_.*?(\d{3}|UP|DWN|UD)$", stem, re.I)
    ending = from_peer or re.search(r"[-_. ]([a-z]+\d?)$", stem, re.I)
    label = ending[1] if ending else ""
    # A last letter d or u is more often a serial than "down" or "up".
    return label if from_peer or (is_component_label(label) and label not in "dDuU") else ""


def _recording(channel: Channel, stem: str, file: str, alone: bool) -> str:
    if alone and (rsn := re.match(r"RSN\d+(?=_)", stem, re.I)):
        return rsn[0].upper()
    if channel.metadata.get("station"):
        return channel.recording.casefold()
    if alone and channel.component and stem.endswith(channel.component):
        return f"{PurePosixPath(file).parent}/{stem.removesuffix(channel.component)}"
    return file + channel.recording


def _ask_for(dt: bool, unit: bool) -> str:
    missing = [("time step", "dt", "0.01")] * dt + [("unit", "units", "g")] * unit
    return (
        f"does not state its {' or '.join(what for what, _, _ in missing)}. "
        f"Give {' and '.join(key for _, key, _ in missing)} under [records] or in a manifest, "
        f"or on the command line, as in {' '.join(f'--{k} {value}' for _, k, value in missing)}."
    )


def _require_motion(acceleration: NDArray[np.float64], dt: float) -> None:
    if len(acceleration) < 2:
        raise InputError("holds fewer than two samples. Check that the file is whole.")
    peak = np.abs(acceleration).max()
    if peak < 1e-20:
        raise InputError("every sample is zero. Remove the file, or get it again.")
    if not peak < 1e9:
        raise InputError(f"has a sample of {peak:.3g} g, which marks a gap or damage. Correct it.")
    if not 1e-5 <= dt < 1:
        raise InputError(f"its time step of {dt:g} s cannot be right. Give times in seconds.")


def _doubts(channel: Channel, given: Given, unit: str, dt: float) -> Iterator[str]:
    if not channel.unit and not given.unit:
        yield f"states no unit: {unit} is assumed. Give units to settle it."
    if given.unit not in (None, unit):
        yield f"states its unit as {unit}, which is used in place of {given.unit}."
    if given.dt and abs(given.dt - dt) > 1e-3 * dt:
        yield f"states its time step as {dt:g} s, which is used in place of {given.dt:g} s."
    if dt > 0.05:
        yield f"a time step of {dt:g} s is coarse for an accelerogram. Check it."
    peak = float(np.abs(channel.samples).max())
    # Weak motion is believed of a file that states its own unit.
    if not (1e-6 if channel.unit else WEAKEST_PEAK) <= (pga := peak * IN_G[unit]) <= STRONGEST_PEAK:
        yield f"a peak of {pga:.3g} g is implausible. Check its units, read as {unit}."
    stated = abs(channel.stated_peak or peak)
    if abs(peak - stated) > 0.05 * stated:
        yield (
            f"its samples peak at {peak:.4g} {unit}, but its header says {stated:.4g}. "
            "Check whether it was scaled or edited."
        )
