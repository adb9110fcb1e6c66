"""What a campaign will cost, told before it starts."""

import shutil
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from orchestrator import motions
from orchestrator.campaign.plan import Plan
from orchestrator.execution.process import SolverError, SolverProcess
from orchestrator.execution.venue import local_cores
from orchestrator.execution.workload import Job, Workload
from orchestrator.procedures.ida import expected_runs
from orchestrator.procedures.trial import Trial
from orchestrator.solver.run import Motion, Result

_SAMPLE_SECONDS = 4.0  # of shaking, timed to give the cost of a step
_BYTES_A_RUN = 1200  # in both files, histories aside
_BYTES_A_HISTORY = 2200  # of HDF5's own bookkeeping


@dataclass(frozen=True)
class Forecast:
    im: str
    periods: tuple[float, ...]
    mass_ratios: tuple[float, ...]
    records: int
    realizations: int
    expected_runs: int
    expected_cpu_seconds: float | None
    expected_bytes: int | None
    free_bytes: int
    cores: int
    warnings: tuple[str, ...]


def forecast(plan: Plan, workload: Workload, folder: Path) -> Forecast:
    trials, warnings = list(plan.procedure().start()), list(plan.warnings)
    is_ida = plan.campaign.analysis.method == "ida"
    runs = round(len(trials) * (expected_runs(len(plan.limit_states)) if is_ida else 1))
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    free = shutil.disk_usage(existing).free
    seconds = size = None
    try:
        sample = _sample_run(plan, workload, trials)
    except SolverError as error:
        warnings.append(f"A trial run failed, so time and disk cannot be told: {error}")
    else:
        if sample.steps:
            records = (plan.records[plan.cases[trial.case].record] for trial in trials)
            shaking = statistics.fmean(len(record.acceleration) * record.dt for record in records)
            resting = workload.settings.free_periods * plan.survey.modes.periods[0]
            steps = (shaking + resting) / sample.dt
            seconds = runs * steps * sample.seconds / sample.steps
            size = round(runs * _bytes_a_run(plan, steps))
        else:
            warnings.append(f"A trial run could not start: {sample.message}.")
    if size and size > 0.8 * free:
        warnings.append(
            f"The disk looks too small: about {size / 1e9:.3g} GB are needed and {free / 1e9:.3g} "
            "GB are free. Thin the histories with [output] histories = 10, or turn them off."
        )
    if plan.campaign.analysis.method == "cloud":
        warnings += motions.cloud_advice(plan.records, plan.intensities, None)
    return Forecast(
        im=plan.measure.name,
        periods=plan.survey.modes.periods,
        mass_ratios=plan.survey.modes.mass_ratios,
        records=len(plan.records),
        realizations=len(plan.realizations),
        expected_runs=runs,
        expected_cpu_seconds=seconds,
        expected_bytes=size,
        free_bytes=free,
        cores=local_cores(),
        warnings=tuple(warnings),
    )


def _sample_run(plan: Plan, workload: Workload, trials: Sequence[Trial]) -> Result:
    """The strongest seconds of a run from the middle of the campaign."""
    trial = trials[len(trials) // 2]
    record, realization, _ = plan.cases[trial.case]
    run = workload.run(Job("", record, plan.realizations[realization], trial.scale))
    peak, half = np.abs(run.motion.horizontal).argmax(), round(_SAMPLE_SECONDS / 2 / run.motion.dt)
    excerpt = Motion(run.motion.dt, run.motion.horizontal[max(peak - half, 0) : peak + half + 1])
    solver = SolverProcess()
    try:
        result: Result = solver.call(
            "analyse", replace(run, motion=excerpt), timeout=workload.timeout
        )
    finally:
        solver.stop()
    return result


def _bytes_a_run(plan: Plan, steps: float) -> float:
    if not plan.campaign.keep_every:
        return _BYTES_A_RUN
    responses = plan.survey.storeys + len(plan.survey.capacities)
    in_store, in_results = 4 * (1 + responses), 8 + 4 * (responses + len(plan.limit_states))
    rows = steps / plan.campaign.keep_every
    return _BYTES_A_RUN + _BYTES_A_HISTORY + rows * (in_store + in_results)
