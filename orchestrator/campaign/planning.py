"""From a campaign file to a plan. All bad input is met here, before any analysis."""

import logging
from collections.abc import Sequence
from pathlib import Path

from orchestrator.campaign.findings.record_properties import check_fit
from orchestrator.campaign.hazard import hazard_of
from orchestrator.campaign.keys.file import CampaignFile
from orchestrator.campaign.model import surveyed_structure
from orchestrator.campaign.plan import Case, Plan
from orchestrator.campaign.realizations import Warn, check_possible, sampled
from orchestrator.campaign.suite import (
    chosen_records,
    collapse_dcr_of,
    intensities_of,
    motion_of,
    reach_of,
)
from orchestrator.digest import digest
from orchestrator.errors import InputError
from orchestrator.execution.workload import Workload
from orchestrator.motions import Record, parse_measure
from orchestrator.reading.toml import read_toml
from orchestrator.solver.presets import REFERENCE, default_settings
from orchestrator.solver.run import MECHANICS_REVISION, Model, Motion, Realization, Settings, Survey
from orchestrator.structures.frame import Frame

log = logging.getLogger(__name__)


def prepare(path: Path) -> tuple[Plan, Workload]:
    campaign = read_toml(path, CampaignFile)
    try:
        return _prepare(campaign, path.absolute())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _prepare(campaign: CampaignFile, file: Path) -> tuple[Plan, Workload]:
    warnings: list[str] = []

    def warn(warning: str) -> None:
        warnings.append(warning)
        log.warning(warning)

    model, fiber_model, sources, places, survey = surveyed_structure(campaign, file, warn)
    measure, hazard = parse_measure(campaign.analysis.im), None
    if campaign.risk:
        hazard = hazard_of(campaign.risk, file.parent, measure.name, survey.modes)
        # They stay with the hazard, which a later fit may replace.
        for warning in hazard.warnings:
            log.warning(warning)
    records = chosen_records(campaign, file.parent, warn)
    realizations, pairs = sampled(campaign.uncertainty, places, [record.name for record in records])
    check_possible(model, realizations, warn)
    workload = workload_of(campaign, model, fiber_model, records, survey, survey.opensees)
    _warn_of_repeats(records, [digest(motion) for motion in workload.motions], warn)
    intensities = intensities_of(records, measure, survey.modes)
    plan = Plan(
        campaign=campaign,
        sources=sources,
        survey=survey,
        records=records,
        intensities=intensities,
        reaches=[
            reach_of(record, intensity, campaign, measure, survey)
            for record, intensity in zip(records, intensities, strict=True)
        ],
        collapse_dcr=collapse_dcr_of(campaign, survey),
        realizations=realizations,
        places=places,
        cases=cases_of(workload, realizations, pairs),
        warnings=warnings,
        hazard=hazard,
    )
    check_fit(plan)
    return plan, workload


def workload_of(
    campaign: CampaignFile,
    model: Model,
    fiber_model: Model | None,
    records: Sequence[Record],
    survey: Survey,
    opensees: str,
) -> Workload:
    motions = [motion_of(record, campaign, survey) for record in records]
    analysis, preset = campaign.analysis, campaign.solver.preset
    return Workload(
        model=model,
        fiber_model=fiber_model,
        motions=motions,
        collapse_drift=campaign.collapse.drift,
        settings=settings_of(preset, model, motions, survey),
        fiber_settings=settings_of(preset, fiber_model, motions, survey) if fiber_model else None,
        keep_every=campaign.keep_every,
        timeout=campaign.solver.timeout,
        opensees=opensees,
        push=(analysis.pattern or "first-mode", analysis.direction or 1)
        if analysis.is_static
        else None,
    )


def settings_of(preset: str, model: Model, motions: Sequence[Motion], survey: Survey) -> Settings:
    if preset == "reference":
        return REFERENCE
    # Each half of a mixed model is run as it would be alone.
    if survey.fiber_form and isinstance(model, Frame) and model.form == "fiber":
        survey = survey.fiber_form
    return default_settings(model, motions, survey)


def cases_of(
    workload: Workload, realizations: Sequence[Realization], pairs: Sequence[tuple[int, int]]
) -> list[Case]:
    motions = [digest(workload.push or motion) for motion in workload.motions]
    forms = {
        True: (workload.fiber_model, workload.fiber_settings),
        False: (workload.model, workload.settings),
    }
    versions = workload.opensees, MECHANICS_REVISION
    models = {
        fiber: digest(model, workload.collapse_drift, settings, *versions)
        for fiber, (model, settings) in forms.items()
        if model
    }
    # A factor of one changes nothing, so the centre of a design shares the plain model's runs.
    samples = [
        digest(each.values, {name: factor for name, factor in each.factors.items() if factor != 1})
        for each in realizations
    ]
    return [
        Case(record, sample, digest(model, motions[record], samples[sample]), fiber)
        for record, sample in pairs
        for fiber, model in models.items()
    ]


def _warn_of_repeats(records: Sequence[Record], motions: Sequence[str], warn: Warn) -> None:
    first: dict[tuple[str, tuple[float, ...]], str] = {}
    for record, motion in zip(records, motions, strict=True):
        twin = first.setdefault((motion, record.stripes), record.name)
        if twin != record.name:
            warn(f"Records {twin} and {record.name} are the same motion, which so counts twice.")
