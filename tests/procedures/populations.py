"""Tables of records by models whose capacities are known, for the adaptive procedure."""

import math
import random

import numpy as np

from orchestrator import fragility
from orchestrator.procedures.adaptive import Adaptive
from orchestrator.procedures.capacity import capacity
from orchestrator.procedures.ida import RUNG, Ida, Reach
from orchestrator.procedures.trial import COLLAPSE, Response

LIMITS = {"moderate": 0.02, "severe": 0.095, COLLAPSE: 0.10}
FAILS = "a run that crashes"


def normal(rng, size):
    return rng.normal(size=size)


def heavy(rng, size):
    return rng.standard_t(3, size) / math.sqrt(3)


def skewed(rng, size):
    return 1 - rng.exponential(size=size)


def lumpy(rng, size):
    """One in twenty is far weaker, as where another mechanism takes over."""
    return 0.5 * rng.normal(size=size) - 4 * (rng.random(size) < 0.05)


class Table:
    """Log capacity is a record's effect, a model's, `product` times both, and a remainder."""

    def __init__(
        self,
        seed,
        records=44,
        models=25,
        *,
        draw=normal,
        product=0.0,
        guess=0.7,
        per_record=False,
        max_im=1e3,
        islands=0.0,
    ):
        rng = np.random.default_rng(seed)
        self.models, self.size = models, records * models
        self.variables = rng.normal(size=(records if per_record else models, 4))
        own = 0.1 * draw(rng, len(self.variables))
        of_models = np.minimum(self.variables, 1) @ [0.2, 0.15, 0.05, 0] + own
        of_models = of_models[:, None] if per_record else of_models
        shape = rng.normal(size=(records, 1))
        of_records = 0.4 * (0.7 * shape + 0.71 * draw(rng, (records, 1)))
        remainder = 0.15 * draw(rng, (records, models)) + product * of_records * of_models
        self.capacities = 1.8 * np.exp(of_records + of_models + remainder).ravel()
        self.intensities = np.repeat(0.38 * rng.lognormal(0, 0.5, records), models).tolist()
        first = np.repeat(1.5 * np.exp(0.4 * guess * shape), models)
        self.reaches = [
            Reach(0.002 / im, at / im, max_im / im)
            for im, at in zip(self.intensities, first.tolist(), strict=True)
        ]
        self._last_drifts = np.minimum(0.07 * rng.lognormal(0, 0.2, self.size), 0.099)
        # A band of collapse under the capacity, above which the case stands again.
        self._islands = rng.random(self.size) < islands

    def response(self, case, scale):
        share = scale * self.intensities[case] / self.capacities[case]
        fell = bool(share >= 1 or (self._islands[case] and 0.75 < share < 0.87))
        drift = 0.1 if fell else float(self._last_drifts[case] * share**1.2)
        return Response(fell, {name: drift / limit for name, limit in LIMITS.items()})

    def procedure(self, limit_state=COLLAPSE, **options):
        terms = {"models": self.models, "variables": self.variables} | options
        return Adaptive(self.intensities, self.reaches, limit_state, **terms)

    def ida(self, limit_state=COLLAPSE):
        """The fit of a full IDA, and its runs."""
        runs, curves = answer(Ida(self.reaches, [limit_state]), self.response), {}
        for case, scale in sorted(runs):
            curves.setdefault(case, {})[scale] = runs[case, scale]
        found = [capacity([*c], [*c.values()], limit_state, 1) for c in curves.values()]
        lower, upper, known = np.transpose(found) * self.intensities
        bounds = (np.where(np.isnan(known), bound, known) for bound in (lower, upper))
        return fragility.Capacities(*bounds).fit(), runs

    def truth(self, limit_state=COLLAPSE):
        """The IDA's fit, without its runs where they are not needed to tell it."""
        if self._islands.any() or limit_state != COLLAPSE:
            return self.ida(limit_state)[0]
        rung = np.floor(np.log(self.capacities / self.intensities) / math.log(RUNG))
        top = np.floor(np.log([reach.most for reach in self.reaches]) / math.log(RUNG))
        middle = RUNG ** (rung + 0.5) * self.intensities
        lower = np.where(rung < top, middle, RUNG**top * self.intensities)
        return fragility.Capacities(lower, np.where(rung < top, middle, np.inf)).fit()


def answer(procedure, response_of, shuffle=None):
    """Every run that it asks for: in the order asked, or in one that is seeded by `shuffle`."""
    order, asked, runs = random.Random(shuffle), list(procedure.start()), {}
    while asked:
        case, scale, _ = trial = asked.pop(-1 if shuffle is None else order.randrange(len(asked)))
        assert (case, scale) not in runs
        runs[case, scale] = run = response_of(case, scale)
        asked += procedure.abandon(trial) if run is FAILS else procedure.observe(trial, run)
    return runs


def trial_of(table, truth, limit_state=COLLAPSE, **options):
    """One campaign: its runs, errors, precision, and whether each 90 % interval holds the truth."""
    procedure = table.procedure(limit_state, **options)
    runs = answer(procedure, table.response)
    fit, precision, _ = procedure.findings(limit_state)
    medians, betas = fit.intervals(0.9)
    return (
        len(runs),
        fit.curve.median / truth.median - 1,
        fit.curve.beta - truth.beta,
        precision,
        medians[0] - 1e-9 <= truth.median <= medians[1] + 1e-9,
        betas[0] - 1e-9 <= truth.beta <= betas[1] + 1e-9,
    )
