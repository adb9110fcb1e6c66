"""Results in the formats of other programs."""

from pathlib import Path
from typing import Any

from orchestrator.errors import InputError, suggest
from orchestrator.reporting.exports.csv_tables import export_csv
from orchestrator.reporting.exports.destination import Destination
from orchestrator.reporting.exports.nrml import export_nrml
from orchestrator.reporting.exports.pelicun import export_pelicun
from orchestrator.store.folder import Folder

_FORMATS = {"csv": export_csv, "nrml": export_nrml, "pelicun": export_pelicun}


def export(folder: Folder, to: str, out: Path | None = None, **options: Any) -> list[Path]:
    """Returns the files written. Whatever the format cannot hold is logged as a warning."""
    if to not in _FORMATS:
        raise InputError(f'unknown format "{to}". {suggest(str(to), _FORMATS)}')
    destination = Destination(folder.path / "exports" if out is None else out)
    _FORMATS[to](folder, destination, options)
    return destination.written
