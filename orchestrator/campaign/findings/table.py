"""Fitting results that were made elsewhere."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orchestrator import fragility
from orchestrator.campaign.findings.estimate import Estimate
from orchestrator.campaign.findings.fitting import fitted
from orchestrator.campaign.keys.fit import FitTable
from orchestrator.errors import InputError
from orchestrator.reading.toml import validated

LIMIT = "limit"
_SEED = 1

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class TableFit:
    limit_states: Mapping[str, Estimate]


def fit_table(
    path: Path,
    kind: str,
    limit: float | None,
    collapse: float | None,
    columns: Mapping[str, str] | None,
    options: Mapping[str, Any],
) -> TableFit:
    fit = validated(options, FitTable, str(path))
    if idle := sorted(options.keys() - {"estimator", "confidence", "intervals", "priors"}):
        raise InputError(f'{path}: "{idle[0]}" needs a campaign, not a table. Leave it out.')
    if fit.priors.keys() - {LIMIT}:
        raise InputError(f'{path}: a table has one limit state, "{LIMIT}". Give the prior for it.')
    data, _, warnings = fragility.read_table(
        path, kind, limit=limit, collapse=collapse, columns=columns
    )
    if fit.estimator and fit.estimator not in data.ESTIMATORS:
        raise InputError(
            f'{path}: estimator "{fit.estimator}" does not suit a table of this kind. Choose from: '
            f"{', '.join(data.ESTIMATORS)}."
        )
    for warning in warnings:
        log.warning(warning)
    return TableFit({LIMIT: fitted(LIMIT, data, fit.estimator, fit, _SEED, log.warning)})
