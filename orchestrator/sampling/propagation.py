"""From the fragility of each model of a design to the fragility of the uncertain structure."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.sampling.designs import Design
from orchestrator.sampling.distributions import Array
from orchestrator.sampling.effect import Effect, PropagationError, of_population
from orchestrator.sampling.gradients import fosm, mvfosm
from orchestrator.sampling.network import neural_network
from orchestrator.sampling.surface import response_surface

_NEGLIGIBLE_ERROR = 0.02


def curves_of(log_capacities: ArrayLike) -> tuple[Array, Array]:
    """Each model's median and beta, from a full table of models by records."""
    table = np.asarray(log_capacities, dtype=float)
    if table.ndim != 2 or table.shape[1] < 2:
        raise PropagationError("each model needs two or more records to give a dispersion")
    if unknown := np.sum(~np.isfinite(table)):
        raise PropagationError(
            f"{unknown} of {table.size} capacities are censored or missing, and leaving them out "
            "would bias the curves. Finish the runs, or fit each model with its bounds"
        )
    return np.exp(table.mean(axis=1)), table.std(axis=1, ddof=1)


def propagate(design: Design, medians: ArrayLike, betas: ArrayLike) -> Effect:
    """`medians` and `betas` are those of each model over the same records, NaN where unknown."""
    log_medians, spreads = np.log(known(design, medians)), known(design, betas, zero_allowed=True)
    methods: dict[str, Callable[[Design, Array, Array], Effect]] = {
        "fosm": fosm,
        "mvfosm": mvfosm,
        "response-surface": response_surface,
        "neural-network": neural_network,
    }
    effect = methods.get(design.method, _of_samples)(design, log_medians, spreads)
    if effect.error is not None and effect.error > max(effect.model_beta / 2, _NEGLIGIBLE_ERROR):
        said = (
            f"The surrogate's error, {effect.error:.2f}, is over half the model dispersion it "
            f'gives, {effect.model_beta:.2f}. Check it with "lhs".'
        )
        return replace(effect, warnings=(*effect.warnings, said))
    return effect


def known(design: Design, numbers: ArrayLike, zero_allowed: bool = False) -> Array:
    """Models without a curve tend to be the strongest or the weakest, so none may be dropped."""
    column = np.asarray(numbers, dtype=float)
    if column.shape != (len(design.labels),):
        raise ValueError(f"expected one number for each of {len(design.labels)} models")
    usable = np.isfinite(column) & ((column >= 0) if zero_allowed else (column > 0))
    if not usable.all():
        raise PropagationError(
            f"{np.sum(~usable)} of {len(column)} models have no curve, the first being "
            f'"{design.labels[usable.argmin()]}", and "{design.method}" needs them all. '
            "Finish the runs, add records or allow stronger shaking"
        )
    return column


def _of_samples(design: Design, log_medians: Array, betas: Array) -> Effect:
    if len(design.labels) < 2:
        raise PropagationError("one sample cannot give a model dispersion. Add samples")
    return of_population(log_medians, betas)
