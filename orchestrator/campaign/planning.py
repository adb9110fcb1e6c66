"""From a campaign file to a plan. All bad input is met here, before any analysis."""

import logging
from collections.abc import Sequence
from pathlib import Path

from orchestrator.campaign.file import CampaignFile
from orchestrator.campaign.model import surveyed_model
from orchestrator.campaign.plan import Case, Plan
from orchestrator.campaign.realizations import Warn, count_impossible, sampled
from orchestrator.campaign.suite import chosen_records, intensities_of, motion_of, reach_of
from orchestrator.digest import digest
from orchestrator.errors import InputError
from orchestrator.execution.workload import Workload
from orchestrator.motions import Record, parse_measure
from orchestrator.reading.toml import read_toml
from orchestrator.solver.run import CAUTIOUS, FAST, MECHANICS_REVISION, REFERENCE
from orchestrator.structures.frame import Frame

log = logging.getLogger(__name__)


def prepare(path: Path) -> tuple[Plan, Workload]:
    campaign = read_toml(path, CampaignFile)
    try:
        return _prepare(campaign, path.absolute().parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _prepare(campaign: CampaignFile, folder: Path) -> tuple[Plan, Workload]:
    warnings: list[str] = []

    def warn(warning: str) -> None:
        warnings.append(warning)
        log.warning(warning)

    model, survey = surveyed_model(campaign, folder, warn)
    records = chosen_records(campaign, folder, warn)
    realizations, pairs = sampled(campaign.uncertainty, [record.name for record in records])
    # Nothing is known of a script's higher modes or materials, so it gets smaller steps.
    usual = CAUTIOUS
    if isinstance(model, Frame):
        usual = FAST
        count_impossible(model, realizations, warn)
    workload = Workload(
        model=model,
        motions=[motion_of(record, campaign.records.vertical) for record in records],
        collapse_drift=campaign.collapse.drift,
        settings=REFERENCE if campaign.solver.preset == "reference" else usual,
        keep_every=campaign.keep_every,
        timeout=campaign.solver.timeout,
        opensees=survey.opensees,
    )
    shared = digest(
        model, workload.collapse_drift, workload.settings, survey.opensees, MECHANICS_REVISION
    )
    motions = [digest(motion) for motion in workload.motions]
    samples = [digest(realization) for realization in realizations]
    _warn_of_repeats(records, motions, warn)
    measure = parse_measure(campaign.analysis.im)
    intensities = intensities_of(records, measure, survey.modes)
    plan = Plan(
        campaign=campaign,
        survey=survey,
        records=records,
        intensities=intensities,
        reaches=[
            reach_of(record, intensity, campaign, measure, survey)
            for record, intensity in zip(records, intensities, strict=True)
        ],
        realizations=realizations,
        cases=[Case(r, s, digest(shared, motions[r], samples[s])) for r, s in pairs],
        warnings=warnings,
    )
    return plan, workload


def _warn_of_repeats(records: Sequence[Record], motions: Sequence[str], warn: Warn) -> None:
    first: dict[tuple[str, tuple[float, ...]], str] = {}
    for record, motion in zip(records, motions, strict=True):
        twin = first.setdefault((motion, record.stripes), record.name)
        if twin != record.name:
            warn(f"Records {twin} and {record.name} are the same motion, which so counts twice.")
