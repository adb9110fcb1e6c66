"""The components that a manifest lists."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from orchestrator.errors import InputError, suggest
from orchestrator.motions.component import Component
from orchestrator.motions.files import Found, existing, read_file
from orchestrator.motions.formats.channel import is_vertical_label
from orchestrator.motions.manifest import Entry, Manifest, column_keys, row_entry
from orchestrator.motions.reader import Given, Reader, refuse_by_extension
from orchestrator.motions.stations import same_step
from orchestrator.reading.cells import Cells


@dataclass
class Listed:
    path: Path
    reader: Reader
    given: Given
    refuse: Callable[[str], None]
    _names: set[str] = field(default_factory=set)

    def from_toml(self, manifest: Manifest) -> list[Component]:
        self.given = Given(manifest.dt or self.given.dt, manifest.units or self.given.unit)
        components = []
        for number, entry in enumerate(manifest.records, 1):
            try:
                components += self._components(entry)
            except InputError as error:
                self.refuse(f"{self.path}: records[{number}]: {error}")
        return components

    def from_csv(self, table: Cells) -> list[Component]:
        keys = column_keys(table, lambda text: self.reader.warn(f"{self.path}: {text}"))
        rows = {n: row for n, row in table.rows.items() if row and not row[0].startswith("# ")}
        if not rows:
            raise InputError("lists no records. Add a row for each file.")
        components = []
        for number, cells in rows.items():
            try:
                components += self._components(row_entry(table, keys, cells))
            except InputError as error:
                self.refuse(f"{self.path}: line {number}: {error}")
        return components

    def _components(self, entry: Entry) -> list[Component]:
        components = self._read(entry.file, entry)
        chosen = _chosen(components, entry)
        if entry.name in self._names:
            raise InputError(f'the name "{entry.name}" is used twice. Give each record its own.')
        self._names.update(filter(None, [entry.name]))
        partner = self._companion(entry, entry.partner, chosen[0], is_vertical=False)
        vertical = self._companion(entry, entry.vertical, chosen[0], is_vertical=True)
        for one in components:
            one.wanted = one in chosen
        for one in chosen:
            _require_agreement(one, entry)
            suffix = f":{one.label}" if len(chosen) > 1 else ""
            one.record = replace(
                one.record,
                name=entry.name + suffix if entry.name else one.record.name,
                metadata={**one.record.metadata, **entry.facts()},
                stripes=tuple(sorted(set(entry.stripes))),
            )
            one.scale, one.partner, one.vertical = entry.scale, partner, vertical
        return components

    def _read(self, name: str, entry: Entry) -> list[Component]:
        file = existing(name, self.path.parent)
        if file is None:
            raise InputError(f"{name}: no such file. Paths are relative to the manifest.")
        given = Given(entry.dt or self.given.dt, entry.units or self.given.unit)
        try:
            refuse_by_extension(file)
            return self.reader.components(Found(file, file.name), read_file(file), given)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def _companion(
        self, entry: Entry, name: str | None, of: Component, is_vertical: bool
    ) -> Component | None:
        if not name:
            return None
        companion, *others = self._read(name, entry)
        if others or companion.origin == of.origin:
            raise InputError(f"{name}: name a file that holds one other component.")
        if companion.record.is_vertical and not is_vertical:
            raise InputError(f"{name}: is a vertical. Name the other horizontal as the partner.")
        if not same_step(of, companion):
            raise InputError(f"{name}: its time step is not that of {entry.file}. Resample it.")
        companion.record = replace(companion.record, is_vertical=is_vertical)
        return companion


def _chosen(components: Sequence[Component], entry: Entry) -> Sequence[Component]:
    if entry.component is None:
        return components
    if len(components) == 1 and not components[0].label:
        bare = components[0]
        metadata = {**bare.record.metadata, "component": entry.component}
        is_vertical = is_vertical_label(entry.component)
        bare.record = replace(bare.record, metadata=metadata, is_vertical=is_vertical)
        return components
    labels = [one.record.name.partition(":")[2] or one.label for one in components]
    for one, label in zip(components, labels, strict=True):
        if _same_label(label, entry.component):
            return [one]
    raise InputError(
        f'{entry.file}: has no component "{entry.component}". {suggest(entry.component, labels)}'
    )


def _same_label(label: str, asked: str) -> bool:
    # A spreadsheet turns the azimuth 090 into 90.
    return label.lower().lstrip("0") == asked.lower().lstrip("0")


def _require_agreement(one: Component, entry: Entry) -> None:
    if entry.dt and abs(entry.dt - one.record.dt) > 1e-3 * entry.dt:
        raise InputError(
            f"{entry.file}: states a time step of {one.record.dt:g} s, not {entry.dt:g} s. "
            "Correct or remove dt."
        )
    if entry.units and entry.units != (unit := one.record.metadata["source_unit"]):
        raise InputError(
            f"{entry.file}: states its unit as {unit}, not {entry.units}. Correct or remove units."
        )
