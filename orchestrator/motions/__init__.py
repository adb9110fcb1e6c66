"""Ground motions: readers, suites, spectra and intensity measures."""

from orchestrator.motions.record import Modes, Record

__all__ = ["Modes", "Record"]
