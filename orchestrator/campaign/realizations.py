"""From a campaign's variables to the models that are analysed."""

from collections.abc import Callable, Mapping, Sequence

from orchestrator.campaign.file import UncertaintyTable, Variable
from orchestrator.digest import rounded
from orchestrator.errors import InputError, suggest
from orchestrator.sampling import Lognormal, latin_hypercube, monte_carlo
from orchestrator.solver.run import Realization
from orchestrator.structures.frame import Frame
from orchestrator.structures.hinges import hinge_of
from orchestrator.structures.variables import FRAME_VARIABLES, HINGE_VARIABLES, sampled_frame

Warn = Callable[[str], None]


def base_realization(uncertainty: UncertaintyTable) -> Realization:
    medians = {name: _distribution(given).median for name, given in uncertainty.variables.items()}
    return _realization(uncertainty, medians)


def sampled(
    uncertainty: UncertaintyTable, record_names: Sequence[str]
) -> tuple[list[Realization], list[tuple[int, int]]]:
    """The realizations, and the pairs of record and realization to analyse."""
    records = range(len(record_names))
    if not uncertainty.variables:
        return [Realization()], [(record, 0) for record in records]
    if uncertainty.samples:
        labels = [str(sample) for sample in range(uncertainty.samples)]
        pairs = [(record, sample) for record in records for sample in range(len(labels))]
    else:
        labels, pairs = list(record_names), [(record, record) for record in records]
    design = latin_hypercube if uncertainty.method == "lhs" else monte_carlo
    columns = [
        map(_distribution(given).quantile, design(uncertainty.seed, name, labels))
        for name, given in uncertainty.variables.items()
    ]
    rows = (
        dict(zip(uncertainty.variables, row, strict=True)) for row in zip(*columns, strict=True)
    )
    return [_realization(uncertainty, row) for row in rows], pairs


def check_frame_variables(frame: Frame, uncertainty: UncertaintyTable, warn: Warn) -> None:
    for name, given in uncertainty.variables.items():
        if name not in FRAME_VARIABLES:
            raise InputError(f'unknown variable "{name}". {suggest(name, FRAME_VARIABLES)}')
        if frame.form == "fiber" and name in HINGE_VARIABLES:
            if not name.endswith(("theta_p", "theta_pc")):
                raise InputError(
                    f'variable "{name}" belongs to hinges, which the fiber form does not have. '
                    'Sample "concrete.fc" and "steel.fy" instead.'
                )
            warn(f'In the fiber form, "{name}" moves the near-collapse capacity, not the response.')
        if not _is_factor(given):
            _check_magnitude(name, _distribution(given).median)


def count_impossible(frame: Frame, realizations: Sequence[Realization], warn: Warn) -> None:
    names = (*realizations[0].values, *realizations[0].factors)
    if not any(name.endswith(".mc_my") for name in names):
        return
    frames = (sampled_frame(frame, each.values, each.factors) for each in realizations)
    if raised := sum(any(hinge_of(m).cap_raised for m in each.members) for each in frames):
        warn(
            f"Mc/My fell below 1 in {raised} of {len(realizations)} realizations, and is held at 1."
        )


def _check_magnitude(name: str, median: float) -> None:
    """A median replaces the model's value, so one meant as a factor, or in psi, must not pass."""
    low, high, unit = {
        "fc": (5, 150, "MPa"),
        "fy": (150, 1500, "MPa"),
        "my": (2, 1e5, "kN m"),
        "mc_my": (1, 3, "as a ratio"),
        "theta_p": (1e-4, 0.5, "rad"),
        "theta_pc": (1e-4, 0.5, "rad"),
        "lambda": (2, 1e4, "cycles"),
        "stiffness": (0.02, 3, "of gross EI"),
    }[name.rpartition(".")[2]]
    if not low <= median <= high:
        raise InputError(
            f'variable "{name}" has a median of {median:g}, outside {low:g} to {high:g} {unit}. '
            "Give the value itself, or leave it out to centre on the model's own."
        )


def _is_factor(given: Variable) -> bool:
    return given.median is None and given.mean is None


def _distribution(given: Variable) -> Lognormal:
    beta = given.beta or Lognormal.beta_of(given.cov or 0.0)
    return (
        Lognormal.with_mean(given.mean, beta) if given.mean else Lognormal(given.median or 1, beta)
    )


def _realization(uncertainty: UncertaintyTable, numbers: Mapping[str, float]) -> Realization:
    values: dict[str, float] = {}
    factors: dict[str, float] = {}
    for name, number in numbers.items():
        (factors if _is_factor(uncertainty.variables[name]) else values)[name] = rounded(number)
    return Realization(values, factors)
