"""What the figures and the page draw on: one reading of a folder, and its summary."""

import logging
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from orchestrator.campaign.findings.evidence import Evidence, Indices
from orchestrator.campaign.findings.summary import Summary, summarise
from orchestrator.campaign.ledger import Ledger
from orchestrator.campaign.plan_tree import plan_from_tree
from orchestrator.campaign.sources import models_from
from orchestrator.errors import InputError
from orchestrator.motions import parse_measure
from orchestrator.procedures.trial import COLLAPSE
from orchestrator.reporting import wording
from orchestrator.reporting.history_table import HistoryReader
from orchestrator.solver.run import Array
from orchestrator.store.folder import Folder
from orchestrator.store.hdf import ATTRIBUTES
from orchestrator.store.results_file import BASE_PUSHOVER
from orchestrator.structures.frame import Frame

log = logging.getLogger(__name__)


class Study:
    """Needs no lock, and runs no model. A given summary may be in another measure."""

    def __init__(self, folder: Folder, summary: Summary | None = None) -> None:
        tree, find = folder.read_campaign()
        self.folder, self.plan = folder, plan_from_tree(tree)
        self.attributes: Mapping[str, Any] = tree[ATTRIBUTES]
        self.campaign, self.survey = self.plan.campaign, self.plan.survey
        self.analysis = self.campaign.analysis
        self.base_pushover = find(self.attributes.get(BASE_PUSHOVER, ""), 0)
        ledger = Ledger(self.plan, find, retry_failed=False)
        self.evidence = Evidence(ledger, parse_measure(summary.im) if summary else None)
        self.rows = self.evidence.rows
        self.summary = summary or summarise(folder.path, self.evidence)
        self._check_summary()
        self._histories = HistoryReader(folder, self.plan)

    @property
    def model_name(self) -> str:
        return self.plan.sources.main.removesuffix(".toml")

    @property
    def im_label(self) -> str:
        return f"{self.summary.im} ({self.summary.unit})"

    @property
    def hazard_name(self) -> str:
        hazard = self.summary.hazard
        return ", at ".join(filter(None, [hazard.source, hazard.site])) if hazard else wording.NONE

    @property
    def is_striped(self) -> bool:
        """Whether the runs share levels, which they do only in the campaign's own measure."""
        return self.analysis.method == "stripes" and self.evidence.measure == self.plan.measure

    @property
    def central_model(self) -> int | None:
        """The models of a design are no sample, so that one alone stands for them."""
        return None if self.campaign.uncertainty.is_random else 0

    @property
    def whose_runs(self) -> str:
        """A sentence for a caption."""
        if self.analysis.method == "adaptive":
            return " The runs are those of the sampled cases."
        return "" if self.central_model is None else " The runs are those of the central model."

    @cached_property
    def frame(self) -> Frame | None:
        if self.campaign.model.script:
            return None
        model, _ = models_from(self.plan.sources, self.campaign)
        return model if isinstance(model, Frame) else None

    @cached_property
    def runs(self) -> Indices:
        """The rows to plot: response histories that are data."""
        chosen = self.evidence.is_data & (not self.analysis.is_static)
        if self.central_model is not None:
            chosen &= self.evidence.realization[self.evidence.case] == self.central_model
        return np.flatnonzero(chosen)

    @cached_property
    def runs_by_case(self) -> list[Indices]:
        """The weakest first."""
        starts = np.flatnonzero(np.diff(self.evidence.case[self.runs])) + 1
        return np.split(self.runs, starts) if len(self.runs) else []

    @cached_property
    def drifts(self) -> Array:
        """Peaks: rows by storeys, with NaN for a run that measured none."""
        blank = (np.nan,) * self.survey.storeys * self.survey.directions
        peaks = [row.result.peak_drifts or blank for row in self.rows]
        return np.array(peaks).reshape(-1, len(blank))

    def exceeded(self, limit_state: str) -> NDArray[np.bool_]:
        collapsed = self.evidence.collapsed
        return np.asarray(collapsed | (self.evidence.dcr[limit_state] >= 1))

    def crossings(self, limit_state: str) -> list[tuple[int | None, int]]:
        """For each case that reached it, the rows before and at its first crossing."""
        exceeded, found = self.exceeded(limit_state), []
        for runs in self.runs_by_case:
            for first in np.flatnonzero(exceeded[runs])[:1]:
                found.append((int(runs[first - 1]) if first else None, int(runs[first])))
        return found

    def name_of(self, row: int) -> str:
        case = self.plan.cases[self.rows[row].case]
        several = len(self.plan.realizations) > 1 and not self.campaign.uncertainty.is_per_record
        model = f", model {case.realization}" * several + ", fibre" * case.fiber
        return self.plan.records[case.record].name + model

    def intensity(self, value: float) -> str:
        return wording.with_unit(wording.figures(value), self.summary.unit)

    def storey_name(self, column: int) -> str:
        direction, storey = divmod(column, self.survey.storeys)
        return f"storey {storey + 1}" + f", direction {direction + 1}" * (
            self.survey.directions > 1
        )

    def number_of(self, limit_state: str) -> int:
        """Of its colour and dash, which are the same in every figure."""
        return 0 if limit_state == COLLAPSE else 1 + list(self.plan.limit_states).index(limit_state)

    def definition_of(self, limit_state: str) -> str:
        state, mechanism = self.plan.limit_states[limit_state], self.survey.collapse_capacity
        if not state.drift:
            return f"the capacity {wording.quoted(str(state.capacity))}"
        text = f"a storey drift of {wording.percent(state.drift)}"
        if limit_state == COLLAPSE and mechanism:
            text += f" or the capacity {wording.quoted(mechanism)}"
        return text

    def history(self, row: int) -> pd.DataFrame | None:
        try:
            return self._histories.table(self.rows[row])
        except InputError:
            return None

    def _check_summary(self) -> None:
        summary, path = self.summary, self.folder.path
        names = [*summary.limit_states] or [*self.plan.limit_states]
        if (summary.method, names) != (self.analysis.method, [*self.plan.limit_states]):
            raise InputError(f"{path}: now holds another campaign than was fitted. Open it again.")
        if summary.runs.total != len(self.rows):
            log.warning(
                "%s: now holds %d runs, which are drawn beside fits to %d. Open it again.",
                *(path, len(self.rows), summary.runs.total),
            )
