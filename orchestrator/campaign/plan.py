"""All that is needed to tell which runs a campaign has, and to make sense of their results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from orchestrator.campaign.keys.file import CampaignFile, LimitState
from orchestrator.campaign.realizations import Places, design_of
from orchestrator.campaign.sources import Sources
from orchestrator.digest import digest
from orchestrator.execution.workload import Job
from orchestrator.fragility.hazard_files import Hazard
from orchestrator.motions import Measure, Record, parse_measure
from orchestrator.outcome import Outcome
from orchestrator.procedures.ida import Reach
from orchestrator.procedures.trial import COLLAPSE, Response, Trial
from orchestrator.sampling.designs import Design
from orchestrator.solver.run import History, Realization, Result, Survey


class Case(NamedTuple):
    record: int
    realization: int
    key: str  # the hash of everything that defines its runs, but their scale
    fiber: bool = False  # the fibre half of a mixed model


@dataclass(frozen=True)
class Plan:
    campaign: CampaignFile
    sources: Sources
    survey: Survey
    records: Sequence[Record]
    intensities: Sequence[float]  # of the records, unscaled
    reaches: Sequence[Reach]  # of the records
    collapse_dcr: float  # at which the structure is expected to give way
    realizations: Sequence[Realization]
    places: Places
    cases: Sequence[Case]
    warnings: Sequence[str]
    hazard: Hazard | None = None

    @cached_property
    def measure(self) -> Measure:
        return parse_measure(self.campaign.analysis.im)

    @cached_property
    def limit_states(self) -> Mapping[str, LimitState]:
        return self.campaign.all_limit_states

    @property
    def target(self) -> str:
        """The limit state that guides a procedure which can serve only one."""
        return self.campaign.analysis.limit_state or next(iter(self.limit_states))

    @cached_property
    def design(self) -> Design | None:
        """Drawn again from the campaign, but with the values that were analysed."""
        if not self.campaign.uncertainty.variables:
            return None
        drawn = design_of(self.campaign.uncertainty, self.places, [r.name for r in self.records])
        rows = ({**each.values, **each.factors} for each in self.realizations)
        values = [[row[name] for name in drawn.variables.names] for row in rows]
        return replace(drawn, values=np.array(values))

    def hazard_in(self, measure: Measure) -> Hazard | None:
        """A hazard curve holds for one measure alone."""
        if self.hazard and self.hazard.measure and parse_measure(self.hazard.measure) == measure:
            return self.hazard
        return None

    def run_id(self, case: int, scale: float) -> str:
        return digest(self.cases[case].key, scale)

    def job(self, trial: Trial, run_id: str) -> Job:
        case = self.cases[trial.case]
        return Job(
            run_id, case.record, self.realizations[case.realization], trial.scale, case.fiber
        )

    def response(self, result: Result, nonconverged: str | None = None) -> Response | None:
        """None for a run that is not data."""
        excluded = (nonconverged or self.campaign.collapse.nonconverged) == "exclude"
        if result.outcome.failed or (excluded and result.outcome is Outcome.NONCONVERGED):
            return None
        return Response(result.outcome is not Outcome.COMPLETED, self.peak_dcr(result))

    def peak_dcr(self, result: Result) -> dict[str, float]:
        if not result.peak_drifts:
            return dict.fromkeys(self.limit_states, np.nan)
        return self._dcr(max(result.peak_drifts), result.capacity_ratios, max)

    def dcr_history(self, history: History) -> History:
        """Steps by limit states."""
        after_drifts = 1 + self.survey.storeys * self.survey.directions
        drift = np.abs(history[:, 1:after_drifts]).max(axis=1)
        ratios = dict(zip(self.survey.capacities, history[:, after_drifts:].T, strict=True))
        return np.column_stack(list(self._dcr(drift, ratios, np.maximum).values()))

    def _dcr(
        self, drift: Any, ratios: Mapping[str, Any], larger: Callable[[Any, Any], Any]
    ) -> dict[str, Any]:
        dcr = {
            name: drift / state.drift if state.drift else ratios[str(state.capacity)]
            for name, state in self.limit_states.items()
        }
        if self.survey.collapse_capacity:
            dcr[COLLAPSE] = larger(dcr[COLLAPSE], ratios[self.survey.collapse_capacity])
        return dcr


def levels_of(record: Record, levels: Sequence[float] | None) -> list[float]:
    """A record that was selected for certain stripes is run at those alone."""
    if not record.stripes:
        return sorted(levels or ())
    return sorted(set(record.stripes) & set(levels or record.stripes))
