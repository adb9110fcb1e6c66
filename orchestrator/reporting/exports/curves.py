"""The fragility curves that go to a loss model, as a sequence of damage states."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from orchestrator import fragility
from orchestrator.campaign.findings.estimate import Estimate, RobustEstimate
from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.findings.summary import Summary, summarise
from orchestrator.campaign.keys.common import MeasureName, Names
from orchestrator.campaign.stored import refit, replayed
from orchestrator.errors import InputError, suggest
from orchestrator.fragility import Fragility
from orchestrator.motions import parse_measure
from orchestrator.procedures.trial import COLLAPSE
from orchestrator.reading.toml import Table
from orchestrator.reporting.exports.tabulation import fine_levels
from orchestrator.store.folder import Folder

_NOTICEABLE = 0.001  # in probability

log = logging.getLogger(__name__)


class CurveOptions(Table):
    im: MeasureName | None = None
    limit_states: Annotated[Names, Field(min_length=1)] | None = None
    curve: Literal["point", "robust", "epsilon_adjusted"] = "point"
    lognormal: bool = False


@dataclass(frozen=True)
class Fitted:
    evidence: Evidence
    summary: Summary
    curves: Mapping[str, Fragility]  # the mildest first


def fitted(folder: Folder, options: CurveOptions) -> Fitted:
    evidence = Evidence(replayed(folder), parse_measure(options.im) if options.im else None)
    if evidence.analysis.method == "pushover":
        raise InputError(
            f"{folder.path}: a pushover gives no fragility. Export it to csv, or run "
            'method = "spo2ida".'
        )
    summary = refit(folder, options.im, {}) if options.im else summarise(folder.path, evidence)
    for warning in summary.warnings:
        log.warning(warning)
    return Fitted(evidence, summary, _curves(evidence, summary, options))


def _curves(evidence: Evidence, summary: Summary, options: CurveOptions) -> dict[str, Fragility]:
    curves, estimates = {}, summary.limit_states
    for name in options.limit_states or estimates:
        if name not in estimates:
            raise InputError(
                f'{summary.folder}: has no limit state "{name}". {suggest(name, estimates)}'
            )
        curve = _curve(evidence, name, estimates[name], options.curve)
        if isinstance(curve, str):
            log.warning('"%s" is left out, as it has no fit: %s.', name, curve.rstrip("."))
        else:
            curves[name] = _lognormal(name, curve) if options.lognormal else curve
    if options.curve != "epsilon_adjusted" and any(e.epsilon_adjusted for e in estimates.values()):
        log.warning(
            'The curves are not adjusted for epsilon. Set curve="epsilon_adjusted" for that.'
        )
    # Collapse exceeds every limit state, wherever its fit happens to lie.
    return dict(sorted(curves.items(), key=lambda item: (item[0] == COLLAPSE, item[1].median)))


def warn_of_crossings(curves: Mapping[str, Fragility], consequence: str) -> None:
    levels = fine_levels(curves.values())
    severest = np.zeros_like(levels)
    for name, curve in reversed(list(curves.items())):
        own = curve.probability(levels)
        if (excess := (severest - own).max()) > _NOTICEABLE:
            message = 'A severer limit state is up to %.3f more probable than "%s". %s'
            log.warning(message, excess, name, consequence)
        severest = np.maximum(severest, own)


def _curve(evidence: Evidence, name: str, estimate: Estimate, kind: str) -> Fragility | str:
    """Or else why there is none."""
    if kind == "robust":
        if not estimate.robust:
            return estimate.reason or "its method has no robust curve"
        return _robust(evidence, name, estimate.robust)
    if kind == "epsilon_adjusted":
        if not (adjusted := estimate.epsilon_adjusted):
            return estimate.reason or "the campaign sets no fit.epsilon"
        if not (adjusted.median and adjusted.beta):
            return str(adjusted.reason)
        return Fragility(adjusted.median, adjusted.beta, kind)
    if not (estimate.median and estimate.beta):
        return estimate.reason or "it has no dispersion"
    return Fragility(estimate.median, estimate.beta, kind, estimate.parameters, estimate.points)


def _robust(evidence: Evidence, name: str, found: RobustEstimate) -> Fragility:
    """From the same draws again: the summary's table stops short of the tail that sets the risk."""
    seed, data = evidence.plan.campaign.uncertainty.seed, evidence.sample(name)
    posterior = fragility.robust(data, evidence.estimator(name), prior=found.prior, seed=seed)
    levels = fine_levels([Fragility(found.median, found.beta, "")])
    points = zip(levels.tolist(), posterior.curves(levels).mean(axis=0).tolist(), strict=True)
    return Fragility(found.median, found.beta, "robust", points=tuple(points))


def _lognormal(name: str, curve: Fragility) -> Fragility:
    nearest = Fragility(curve.median, curve.beta, curve.method)
    if not curve.is_lognormal:
        levels = fine_levels([curve])
        error = np.abs(nearest.probability(levels) - curve.probability(levels)).max()
        message = '"%s" is written as a lognormal, which is up to %.3f from the fit in probability.'
        log.warning(message, name, error)
    return nearest
