"""Ground motions: readers, suites, spectra and intensity measures."""

from orchestrator.motions.measures import Measure, parse_measure
from orchestrator.motions.record import Modes, Record
from orchestrator.motions.sources import load_records
from orchestrator.motions.spectra import spectrum

__all__ = ["Measure", "Modes", "Record", "load_records", "parse_measure", "spectrum"]
