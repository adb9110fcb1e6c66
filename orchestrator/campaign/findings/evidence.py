"""A campaign's runs as data for a fit, in any intensity measure."""

import itertools
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from orchestrator import fragility
from orchestrator.campaign.keys.common import given
from orchestrator.campaign.ledger import Ledger
from orchestrator.campaign.suite import intensities_of
from orchestrator.digest import rounded
from orchestrator.fragility.mixed import Mixed
from orchestrator.fragility.sample import Sample
from orchestrator.motions import Measure
from orchestrator.procedures.adaptive import Adaptive, Findings
from orchestrator.procedures.capacity import Capacity, capacity
from orchestrator.procedures.cloud_to_ida import CloudToIda
from orchestrator.procedures.trial import COLLAPSE, Response
from orchestrator.solver.run import Array

Indices = NDArray[np.intp]


class Evidence:
    """`nonconverged` overrides the campaign's own rule for runs that did not converge."""

    def __init__(
        self, ledger: Ledger, measure: Measure | None = None, nonconverged: str | None = None
    ) -> None:
        self.ledger, self.plan, self.rows = ledger, ledger.plan, ledger.rows
        self.analysis, self.measure = self.plan.campaign.analysis, measure or self.plan.measure
        self.record, self.realization, self.fiber = (
            np.array([getattr(case, name) for case in self.plan.cases])
            for name in ("record", "realization", "fiber")
        )
        unscaled = self.plan.intensities
        if self.measure.name != self.plan.measure.name:
            unscaled = intensities_of(self.plan.records, self.measure, self.plan.survey.modes)
        self._unscaled = np.array(unscaled)[self.record]
        self.case = np.array([row.case for row in self.rows], dtype=np.intp)
        self.scale = np.array([row.scale for row in self.rows])
        self.responses = [self.plan.response(row.result, nonconverged) for row in self.rows]
        self.is_data = np.array([response is not None for response in self.responses], dtype=bool)
        self.collapsed = np.array([bool(r and r.collapsed) for r in self.responses], dtype=bool)

    @cached_property
    def im(self) -> Array:
        """Rounded, so that the runs of one stripe are at one and the same level."""
        exact = self._unscaled[self.case] * self.scale**self.measure.exponent
        return np.array([rounded(im) for im in exact.tolist()])

    @cached_property
    def dcr(self) -> dict[str, Array]:
        peaks = [
            response.dcr if response else self.plan.peak_dcr(row.result)
            for row, response in zip(self.rows, self.responses, strict=True)
        ]
        return {name: np.array([peak[name] for peak in peaks]) for name in self.plan.limit_states}

    @cached_property
    def capacities(self) -> dict[str, Array]:
        """Cases by lower bound, upper bound and estimate, as intensities."""
        return {
            name: self._unscaled[:, None] * np.array(self._scales(name)) ** self.measure.exponent
            for name in self.plan.limit_states
        }

    def sample(self, limit_state: str, realization: int | None = None) -> Sample:
        """Of all the models, or of one."""
        chosen = self.observations(realization)
        if self.analysis.finds_capacities:
            lower, upper, found = self.capacities[limit_state][chosen].T
            bounds = (np.where(np.isnan(found), bound, found) for bound in (lower, upper))
            return fragility.Capacities(*bounds, **self._labels(chosen))
        is_mixed = bool(self.analysis.fiber_levels)
        if limit_state == COLLAPSE:
            # A mixed model trusts the lumped form alone with collapse.
            chosen = chosen[~self.fiber[self.case[chosen]]]
        cases = self.case[chosen]
        im, dcr, collapsed = self.im[chosen], self.dcr[limit_state][chosen], self.collapsed[chosen]
        if limit_state == COLLAPSE or (self.analysis.method == "stripes" and not is_mixed):
            return fragility.Stripes(im, collapsed | (dcr >= 1), **self._labels(cases))
        if is_mixed:
            options = given(self.plan.campaign.fit, "fiber_weight", "most_collapsed", "splice_at")
            options |= self._labels(cases)
            if self.measure.name != self.plan.measure.name:
                options["stripe"] = self._own_im[chosen]
            return Mixed(im, dcr, collapsed, self.fiber[cases], **options)
        return fragility.Cloud(im, dcr, collapsed, **self._labels(cases))

    def log_capacities(self, limit_state: str) -> Array:
        """Models by records; not finite where a capacity is unbounded or was not sought."""
        lower, upper, capacity = self.capacities[limit_state].T
        table = np.full((len(self.plan.realizations), len(self.plan.records)), np.nan)
        # A wide bracket is taken at its middle: leaving it out would drop the weakest cases.
        with np.errstate(invalid="ignore", divide="ignore"):
            known = np.log(np.where(np.isnan(capacity), np.sqrt(lower * upper), capacity))
        table[self.realization, self.record] = known
        return table

    def of_all_cases(self, limit_state: str) -> Findings:
        """What an adaptive campaign's sample tells of the rest."""
        procedure = self.ledger.procedure
        assert isinstance(procedure, Adaptive)
        return procedure.findings(limit_state, (self._unscaled, self.measure.exponent), self._told)

    def estimator(self, limit_state: str) -> str | None:
        asked = self.plan.campaign.fit.estimator
        by_regression = self.analysis.method == "cloud" or self.analysis.fiber_levels
        if limit_state == COLLAPSE and by_regression and asked not in fragility.Stripes.ESTIMATORS:
            return "logit"  # the collapse part of the five-parameter model
        return asked

    def observations(self, realization: int | None) -> Indices:
        """Cases, where the method finds capacities; otherwise rows."""
        return self._observations if realization is None else self._by_realization[realization]

    def curves(self, demand: Array) -> fragility.IdaCurves:
        """With a curve for each case that has data, named by its number.

        Their intensity is the root of the measure that is in proportion to the scale factor,
        since only in that is an elastic response a straight line.
        """
        runs = self.is_data
        edp = np.where(self.collapsed, np.inf, demand)[runs]
        return fragility.IdaCurves(
            self.case[runs], self.im[runs] ** (1 / self.measure.exponent), edp
        )

    @cached_property
    def _told(self) -> dict[tuple[int, float], Response | None]:
        return {(r.case, r.scale): x for r, x in zip(self.rows, self.responses, strict=True)}

    @cached_property
    def _own_im(self) -> Array:
        return Evidence(self.ledger).im

    @cached_property
    def _observations(self) -> Indices:
        if self.analysis.finds_capacities:
            cases, procedure = np.unique(self.case[self.is_data]), self.ledger.procedure
            return (
                cases[np.isin(cases, procedure.chosen)]
                if isinstance(procedure, CloudToIda)
                else cases
            )
        return np.flatnonzero(self.is_data)

    @cached_property
    def _by_realization(self) -> list[Indices]:
        every = self._observations
        models = self.realization[every if self.analysis.finds_capacities else self.case[every]]
        ends = np.cumsum(np.bincount(models, minlength=len(self.plan.realizations)))
        return np.split(every[np.argsort(models, kind="stable")], ends[:-1])

    def _labels(self, cases: Indices) -> dict[str, Indices]:
        return {"record": self.record[cases], "realization": self.realization[cases]}

    def _scales(self, limit_state: str) -> Sequence[Sequence[float]]:
        procedure = self.ledger.procedure
        if isinstance(procedure, CloudToIda):
            return procedure.retold(self._told).capacities(limit_state)
        found = [Capacity(0.0, np.inf, np.nan)] * len(self.plan.cases)
        if self.analysis.traces_curves and self.is_data.any():
            curves = self.curves(self.dcr[limit_state])
            read = curves.capacities(np.inf if limit_state == COLLAPSE else 1.0)
            for case, *bounds in zip(curves.records, read.lower, read.upper, strict=True):
                lower, upper = bounds / self._unscaled[case] ** (1 / self.measure.exponent)
                found[case] = Capacity(lower, upper, lower if lower == upper else np.nan)
            return found
        data = ((r, x) for r, x in zip(self.rows, self.responses, strict=True) if x is not None)
        for case, runs in itertools.groupby(data, key=lambda run: run[0].case):
            rows, responses = zip(*runs, strict=True)
            scales = [row.scale for row in rows]
            found[case] = capacity(scales, responses, limit_state, self.plan.measure.exponent)
        return found
