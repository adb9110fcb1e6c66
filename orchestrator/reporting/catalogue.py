"""Every kind of figure: its name, its section of the page, and the limit states it is drawn for."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from orchestrator.procedures.trial import COLLAPSE
from orchestrator.reporting.chart import Chart
from orchestrator.reporting.charts import (
    curves,
    demand,
    histories,
    inputs,
    outcomes,
    profiles,
    risk,
    structure,
)
from orchestrator.reporting.study import Study

Variants = Sequence[str | None]  # None is the figure of no limit state in particular


class Kind(NamedTuple):
    section: str
    make: Callable[[Study, str | None], Chart | None]
    variants: Callable[[Study], Variants] | None = None  # None if it never takes a limit state

    def variants_of(self, study: Study) -> Variants:
        return self.variants(study) if self.variants else [None]


def _each(study: Study) -> Variants:
    return [*study.plan.limit_states]


def _together_and_each(study: Study) -> Variants:
    """Where one limit state stands for all, or there is only a curve to show, once is enough."""
    if study.analysis.is_static and not study.summary.variables:
        return [None]
    return [None, *(name for name in _each(study) if name != curves.only_one(study))]


def _short_of_collapse(study: Study) -> Variants:
    return [*study.campaign.limit_states] or [None]


def _clouds(study: Study) -> Variants:
    return _short_of_collapse(study) if not study.analysis.finds_capacities else [None]


def _drift_and_members(study: Study) -> Variants:
    """The ratio of a drift limit is the drift over again."""
    return [None, *(name for name, state in study.plan.limit_states.items() if state.capacity)]


def _members(study: Study) -> Variants:
    return [*_drift_and_members(study)[1:], COLLAPSE]


def _whole(section: str, make: Callable[[Study], Chart | None]) -> Kind:
    return Kind(section, lambda study, _: make(study))


KINDS = {
    "fragility": Kind("fragility", curves.fragility_chart, _together_and_each),
    "ida": Kind("demand", demand.ida_chart, _drift_and_members),
    "stripes": Kind("demand", demand.stripes_chart, _drift_and_members),
    "cloud": Kind("demand", demand.cloud_chart, _clouds),
    "hazard": _whole("risk", risk.hazard_chart),
    "deaggregation": _whole("risk", risk.deaggregation_chart),
    "frame": _whole("structure", structure.frame_chart),
    "modes": _whole("structure", structure.modes_chart),
    "pushover": _whole("structure", structure.pushover_chart),
    "drift-profile": _whole("response", lambda study: profiles.drift_profile(study, 1)),
    "drift-profile-2": _whole("response", lambda study: profiles.drift_profile(study, 2)),
    "acceleration-profile": _whole("response", lambda s: profiles.acceleration_profile(s, 1)),
    "acceleration-profile-2": _whole("response", lambda s: profiles.acceleration_profile(s, 2)),
    "governing-storey": _whole("response", profiles.governing_storey),
    "governing-member": Kind("response", profiles.governing_member, _members),
    "drift-history": Kind("response", histories.drift_history, lambda study: [None]),
    "dcr-history": Kind("response", histories.dcr_history, _short_of_collapse),
    "spectra": _whole("records", inputs.spectra_chart),
    "ranking": Kind("records", inputs.ranking_chart, _each),
    "variables": _whole("uncertainty", inputs.variables_chart),
    "tornado": Kind("uncertainty", inputs.tornado_chart, _each),
    "sensitivity": Kind("uncertainty", inputs.sensitivity_chart, _each),
    "outcomes": _whole("runs", outcomes.outcomes_chart),
}
