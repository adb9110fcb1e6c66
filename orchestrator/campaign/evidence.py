"""A campaign's runs as data for a fit, in any intensity measure."""

import itertools
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from orchestrator.campaign.ledger import Row
from orchestrator.campaign.plan import Plan
from orchestrator.campaign.suite import intensities_of
from orchestrator.digest import rounded
from orchestrator.motions import Measure
from orchestrator.procedures.capacity import Capacity, capacity
from orchestrator.solver.run import Array


class Evidence:
    """`rows` are ordered by case and scale."""

    def __init__(self, plan: Plan, rows: Sequence[Row], measure: Measure | None = None) -> None:
        self.plan, self.rows, self.measure = plan, rows, measure or plan.measure
        unscaled = plan.intensities
        if measure:
            unscaled = intensities_of(plan.records, measure, plan.survey.modes)
        self._unscaled = np.array([unscaled[case.record] for case in plan.cases])
        self.responses = [plan.response(row.result) for row in rows]
        self.is_data = np.array([response is not None for response in self.responses], dtype=bool)
        self.collapsed = np.array([bool(r and r.collapsed) for r in self.responses], dtype=bool)

    @cached_property
    def im(self) -> Array:
        """Rounded, so that the runs of one stripe are at one and the same level."""
        exponent = self.measure.exponent
        return np.array([rounded(self._unscaled[r.case] * r.scale**exponent) for r in self.rows])

    @cached_property
    def dcr(self) -> dict[str, Array]:
        peaks = [
            response.dcr if response else self.plan.peak_dcr(row.result)
            for row, response in zip(self.rows, self.responses, strict=True)
        ]
        return {name: np.array([peak[name] for peak in peaks]) for name in self.plan.limit_states}

    @cached_property
    def capacities(self) -> dict[str, Array]:
        """Of an IDA. Cases by lower bound, upper bound and estimate, as intensities."""
        unknown = [Capacity(0.0, np.inf, np.nan)] * len(self.plan.cases)
        scales = {name: list(unknown) for name in self.plan.limit_states}
        data = ((r, x) for r, x in zip(self.rows, self.responses, strict=True) if x is not None)
        for case, runs in itertools.groupby(data, key=lambda run: run[0].case):
            rows, responses = zip(*runs, strict=True)
            for name, found in scales.items():
                steps = [row.scale for row in rows]
                found[case] = capacity(steps, responses, name, self.plan.measure.exponent)
        unscaled = self._unscaled[:, None]
        return {k: unscaled * np.array(v) ** self.measure.exponent for k, v in scales.items()}
