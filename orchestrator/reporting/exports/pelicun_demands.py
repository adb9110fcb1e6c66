"""Peak responses of the runs that stood, as pelicun's demand samples."""

import logging
from typing import Any

import numpy as np
import pandas as pd

from orchestrator.campaign.findings.evidence import Evidence, Indices
from orchestrator.reporting.exports.destination import Destination
from orchestrator.reporting.exports.measure_names import Demand

# pelicun's name, the field of a result, the unit, and the location of the first value.
_RESPONSES = (
    ("PFA", "floor_accelerations", "g", 0),
    ("PID", "peak_drifts", "unitless", 1),
    ("RID", "residual_drifts", "unitless", 1),
)

log = logging.getLogger(__name__)


def write_demands(destination: Destination, evidence: Evidence, demand: Demand) -> None:
    if evidence.analysis.is_static:
        log.warning("No demands are written: a pushover has no response histories.")
        return
    if not evidence.plan.campaign.uncertainty.is_random:
        log.warning("No demands are written: the models of a design are not a random sample.")
        return
    stood = evidence.is_data & ~evidence.collapsed
    if not stood.any():
        log.warning("No demands are written: no run has completed.")
        return
    listing = []
    for name, (level, rows) in _samples(evidence).items():
        kept, collapsed = rows[stood[rows]], int(evidence.collapsed[rows].sum())
        if len(kept):
            destination.table(name, _sample(evidence, kept, demand))
        counts = {"runs": len(rows), "completed": len(kept), "collapsed": collapsed}
        listing.append({"file": name if len(kept) else None, "level": level, **counts})
    destination.table("pelicun-samples.csv", pd.DataFrame(listing))
    if fell := int(evidence.collapsed.sum()):
        log.warning(
            "%d of %d runs collapsed, and are left out of the demands. Keep a collapse fragility "
            "in the assessment, or the losses will be too low.",
            *(fell, len(stood)),
        )
    if evidence.analysis.method != "stripes":
        log.warning(
            "The demands are of runs at many intensities, so are no sample of any one. For that, "
            'run method = "stripes".'
        )


def _samples(evidence: Evidence) -> dict[str, tuple[float | None, Indices]]:
    """The level and the rows of each file."""
    if evidence.analysis.method != "stripes":
        return {"pelicun-demands.csv": (None, np.arange(len(evidence.rows)))}
    # A stripe is a level of the campaign's own measure, whichever is exported.
    levels, fiber = Evidence(evidence.ledger).im, evidence.fiber[evidence.case]
    return {
        f"pelicun-demands-{level}{'-fiber' * is_fiber}.csv": (
            level,
            np.flatnonzero((levels == level) & (fiber == is_fiber)),
        )
        for level, is_fiber in sorted(set(zip(levels.tolist(), fiber.tolist(), strict=True)))
    }


def _sample(evidence: Evidence, rows: Indices, demand: Demand) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {"": ["Units", *range(len(rows))]}
    directions = evidence.plan.survey.directions
    for label, field, unit, first in _RESPONSES:
        values = np.array([getattr(evidence.rows[row].result, field) for row in rows])
        by_place = values.reshape(len(rows), directions, -1).T
        for location, direction in np.ndindex(by_place.shape[:2]):
            heading = f"1-{label}-{first + location}-{direction + 1}"
            columns[heading] = [unit, *by_place[location, direction].tolist()]
    return columns | {f"1-{demand.label}-0-1": [demand.unit, *evidence.im[rows].tolist()]}
