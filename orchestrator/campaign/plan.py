"""All that is needed to tell which runs a campaign has, and to make sense of their results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orchestrator.campaign.file import CampaignFile, LimitState
from orchestrator.digest import digest
from orchestrator.motions import Measure, Record, parse_measure
from orchestrator.outcome import Outcome
from orchestrator.procedures import fixed
from orchestrator.procedures.ida import Ida, Reach
from orchestrator.procedures.trial import Procedure, Response
from orchestrator.solver.run import History, Realization, Result, Survey


class Case(NamedTuple):
    record: int
    realization: int
    key: str  # the hash of everything that defines its runs, but their scale


@dataclass(frozen=True)
class Plan:
    campaign: CampaignFile
    survey: Survey
    records: Sequence[Record]
    intensities: Sequence[float]  # of the records, unscaled
    reaches: Sequence[Reach]  # of the records
    realizations: Sequence[Realization]
    cases: Sequence[Case]
    warnings: Sequence[str]

    @cached_property
    def measure(self) -> Measure:
        return parse_measure(self.campaign.analysis.im)

    @cached_property
    def limit_states(self) -> Mapping[str, LimitState]:
        return self.campaign.all_limit_states

    def run_id(self, case: int, scale: float) -> str:
        return digest(self.cases[case].key, scale)

    def procedure(self) -> Procedure:
        analysis, exponent = self.campaign.analysis, self.measure.exponent
        if analysis.method == "cloud":
            return fixed.cloud(len(self.cases), analysis.scale or 1.0)
        records = [case.record for case in self.cases]
        if analysis.method == "stripes":
            levels = [levels_of(record, analysis.levels) for record in self.records]
            intensities = [self.intensities[record] for record in records]
            return fixed.stripes(intensities, [levels[record] for record in records], exponent)
        return Ida([self.reaches[record] for record in records], list(self.limit_states), exponent)

    def response(self, result: Result) -> Response | None:
        """None for a run that is not data."""
        stalled = result.outcome is Outcome.NONCONVERGED
        if result.outcome.failed or (stalled and self.campaign.collapse.nonconverged == "exclude"):
            return None
        return Response(result.outcome is not Outcome.COMPLETED, self.peak_dcr(result))

    def peak_dcr(self, result: Result) -> dict[str, float]:
        drift = max(result.peak_drifts, default=np.nan)
        return {
            name: drift / state.drift
            if state.drift
            else result.capacity_ratios.get(str(state.capacity), np.nan)
            for name, state in self.limit_states.items()
        }

    def dcr_history(self, history: History) -> History:
        """Steps by limit states."""
        after_drifts = 1 + self.survey.storeys
        drift = np.abs(history[:, 1:after_drifts]).max(axis=1)
        columns = [
            drift / state.drift
            if state.drift
            else history[:, after_drifts + self.survey.capacities.index(str(state.capacity))]
            for state in self.limit_states.values()
        ]
        return np.column_stack(columns)


def levels_of(record: Record, levels: Sequence[float] | None) -> list[float]:
    """A record that was selected for certain stripes is run at those alone."""
    if not record.stripes:
        return sorted(levels or ())
    return sorted(set(record.stripes) & set(levels or record.stripes))
