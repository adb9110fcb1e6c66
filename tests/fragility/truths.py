"""Data drawn from a fragility whose median is 1 and whose beta is 0.4."""

import numpy as np
from scipy import optimize, special

from orchestrator.fragility import Capacities, Cloud, Stripes

LEVELS = np.array([0.5, 0.7, 0.9, 1.15, 1.5, 2.0])


def cloud(rng, runs=44):
    im = rng.lognormal(-0.2, 0.6, runs)
    return Cloud(im, (im * rng.lognormal(0, 0.4, runs)) ** 1.2)


def collapsing_cloud(rng, runs=100):
    """Its own truth is `collapsing_truth`."""
    data = cloud(rng, runs)
    return Cloud(data.im, data.dcr, rng.random(runs) < special.expit(4 * np.log(data.im / 1.5)))


def collapsing_truth():
    def excess(x, target):
        return 1 - special.ndtr(-x / 0.4) * special.expit(-4 * (x - np.log(1.5))) - target

    low, median, high = (optimize.brentq(excess, -5, 5, special.ndtr(z)) for z in (-1, 0, 1))
    return np.exp(median), (high - low) / 2


def ida(rng, records=44):
    return Capacities(rng.lognormal(0, 0.4, records))


def censored_ida(rng, records=44):
    capacity = rng.lognormal(0, 0.4, records)
    return Capacities(np.minimum(capacity, 1.25), np.where(capacity > 1.25, np.inf, capacity))


def stripes(rng, records=30):
    """The same records at every level."""
    record, im = np.repeat(np.arange(records), len(LEVELS)), np.tile(LEVELS, records)
    return Stripes(im, im >= rng.lognormal(0, 0.4, records)[record], record=record)


def independent_stripes(rng, runs=30):
    return Stripes.counted(LEVELS, runs, rng.binomial(runs, special.ndtr(np.log(LEVELS) / 0.4)))


def crossed(rng, shares=(0.55, 0.3, 0.15), records=22, realizations=15):
    """The variance is shared between records, realizations and their pairs."""
    record, realization = np.divmod(np.arange(records * realizations), realizations)
    effects = (
        rng.normal(size=records)[record],
        rng.normal(size=realizations)[realization],
        rng.normal(size=len(record)),
    )
    capacity = np.exp(0.4 * np.sqrt(shares) @ np.array(effects))
    return Capacities(capacity, record=record, realization=realization)


def crossed_by_chance(rng):
    """Neither records nor realizations matter, which a sum of two variances would overstate."""
    return crossed(rng, (0.02, 0.02, 0.96))
