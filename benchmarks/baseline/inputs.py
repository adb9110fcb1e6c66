"""A campaign's frame and records as plain data, for the baseline script."""

import json
from dataclasses import asdict

import numpy as np

from orchestrator.campaign.planning import prepare
from orchestrator.structures.fibers import fibers_of
from orchestrator.structures.frame import KPA_PER_MPA, tributary_shares
from orchestrator.structures.hinges import hinge_of


def write_inputs(campaign, folder, records=slice(None)):
    plan, workload = prepare(campaign)
    frame, periods = workload.model, plan.survey.modes.periods
    study = {
        "frame": {
            **asdict(frame),
            "shares": tributary_shares(frame.bay_widths),
            "damping_periods": [periods[mode - 1] for mode in frame.damping_modes],
            "members": [_member(member) for member in frame.members],
        },
        "records": [
            {"name": record.name, "dt": record.dt, "im": im}
            for record, im in zip(plan.records, plan.intensities, strict=True)
        ][records],
        "scale": plan.campaign.analysis.scale or 1.0,
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.json").write_text(json.dumps(study))
    np.savez(folder / "motions.npz", **{each.name: each.acceleration for each in plan.records})


def _member(member):
    section, steel = member.section, member.section.steel
    fibers = fibers_of(section, member.kind)
    bars = steel.fy * KPA_PER_MPA, steel.modulus * KPA_PER_MPA, steel.hardening, 18.0, 0.925, 0.15
    return {
        **{key: getattr(member, key) for key in ("kind", "joints", "span", "length", "offsets")},
        **asdict(hinge_of(member)),
        "axial_rigidity": section.area * section.concrete.modulus * KPA_PER_MPA,
        "patches": [asdict(patch) for patch in fibers.patches],
        "bars": fibers.bars,
        "materials": {
            "core": _concrete(fibers.core),
            "cover": _concrete(fibers.cover),
            "steel": ["Steel02", *bars],
        },
    }


def _concrete(curve):
    strength, modulus = -curve.strength * KPA_PER_MPA, curve.modulus * KPA_PER_MPA
    return ["Concrete04", strength, -curve.peak_strain, -curve.last_strain, modulus]
