"""The one way in to records."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Literal

from orchestrator.errors import InputError, suggest
from orchestrator.motions.record import Record
from orchestrator.motions.units import parse_unit

_SCALED_PEAK = 10.0  # g; beyond it, a scale factor is more likely a conversion of units


def load_records(
    sources: Sequence[str],
    folder: Path,
    *,
    dt: float | None = None,
    units: str | None = None,
    normalized: bool = False,
    components: Literal["both", "first"] = "both",
    include_verticals: bool = False,
    warn: Callable[[str], None],
) -> list[Record]:
    """The records of suites, files, folders, zips, globs and manifests, relative to `folder`.

    `dt` and `units` serve the files that do not state their own. One InputError lists every
    bad file.
    """
    # The solver process imports this package, and needs none of the readers.
    from orchestrator.motions.reader import Given, Reader
    from orchestrator.motions.sources import Sources
    from orchestrator.motions.suite import assemble

    _check_options(sources, dt, components)
    warn_once = cache(lambda message: warn(message))
    given = Given(dt, None if units is None else parse_unit(units))
    gathered = Sources(Path(folder), given, normalized, Reader(warn_once))
    for source in [sources] if isinstance(sources, str) else sources:
        gathered.add(str(source))
    if gathered.faults:
        raise InputError("\n".join(dict.fromkeys(gathered.faults)))
    records = assemble(gathered.components, components == "first", warn_once)
    _check_scaling(records, normalized, warn_once)
    return records if include_verticals else _horizontals(records, warn_once)


def _check_options(sources: Sequence[str], dt: float | None, components: str) -> None:
    if not sources:
        raise InputError("no records are named. Name a suite, a file, a folder or a manifest.")
    if dt is not None and not 0 < dt < 1:
        raise InputError(f"dt = {dt} cannot be a time step. Give it in seconds, as in 0.01.")
    if components not in ("both", "first"):
        raise InputError(f'components = "{components}". {suggest(components, ("both", "first"))}')


def _check_scaling(records: list[Record], normalized: bool, warn: Callable[[str], None]) -> None:
    from_files = ["file" in record.metadata for record in records]
    if normalized and all(from_files):
        raise InputError(
            "normalized applies only to the FEMA P695 suites. "
            "Remove it, and give your own scale factors in a manifest."
        )
    if normalized and any(from_files):
        warn("only the FEMA P695 records are normalized.")
    for record in records:
        if "scale" in record.metadata and (peak := abs(record.acceleration).max()) > _SCALED_PEAK:
            warn(f"{record.name} is scaled to a peak of {peak:.3g} g. Check its scale and units.")
    if any(r.metadata.get("peer_scale", 1) != 1 and "scale" not in r.metadata for r in records):
        warn("the scale factors of PEER's search report are not applied. A manifest applies them.")


def _horizontals(records: list[Record], warn: Callable[[str], None]) -> list[Record]:
    horizontals = [record for record in records if not record.is_vertical]
    linked = {record.vertical.name for record in horizontals if record.vertical}
    alone = ", ".join(r.name for r in records if r.is_vertical and r.name not in linked)
    if not horizontals:
        raise InputError(f"{alone}: only vertical components. Add a horizontal one.")
    if alone:
        warn(f"left out, as vertical components with no horizontal: {alone}.")
    return horizontals
