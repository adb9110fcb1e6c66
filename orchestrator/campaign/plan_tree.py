"""A plan as HDF5 groups, and back."""

import json
import math
from dataclasses import asdict
from importlib import metadata
from typing import Any

import numpy as np
from pydantic import ValidationError

from orchestrator.campaign.keys.file import CampaignFile
from orchestrator.campaign.plan import Case, Plan
from orchestrator.campaign.sources import Sources
from orchestrator.errors import InputError
from orchestrator.fragility import HazardCurve
from orchestrator.fragility.hazard_files import Hazard
from orchestrator.motions import Modes, Record
from orchestrator.procedures.ida import Reach
from orchestrator.solver.run import Realization, Survey
from orchestrator.store.hdf import ATTRIBUTES, Tree, branches

_COMPANIONS = ("partner", "vertical")


def plan_tree(plan: Plan) -> dict[str, Any]:
    first = plan.realizations[0]
    return {
        ATTRIBUTES: {
            "campaign": plan.campaign.model_dump_json(exclude_none=True),
            "orchestrator_version": metadata.version("opensees-orchestrator"),
            "opensees_version": plan.survey.opensees,
            "warnings": json.dumps(plan.warnings),
        },
        "model": {
            ATTRIBUTES: {"main": plan.sources.main},
            **{name: np.frombuffer(text, np.uint8) for name, text in plan.sources.files.items()},
        },
        "records": {
            "name": [record.name for record in plan.records],
            "dt": np.array([record.dt for record in plan.records]),
            "im": np.array(plan.intensities),
            "details": [json.dumps(_details(record)) for record in plan.records],
            "acceleration": {str(row): r.acceleration for row, r in enumerate(plan.records)},
            **{
                role: {
                    str(row): other.acceleration
                    for row, record in enumerate(plan.records)
                    if (other := getattr(record, role))
                }
                for role in _COMPANIONS
            },
        },
        "realizations": {
            ATTRIBUTES: {"count": len(plan.realizations), "factors": json.dumps([*first.factors])},
            **{k: np.array([r.values[k] for r in plan.realizations]) for k in first.values},
            **{k: np.array([r.factors[k] for r in plan.realizations]) for k in first.factors},
        },
        "cases": {
            "record": np.array([case.record for case in plan.cases]),
            "realization": np.array([case.realization for case in plan.cases]),
            "fiber": np.array([case.fiber for case in plan.cases]),
        },
        "private": _private_tree(plan),
        **({"hazard": _hazard_tree(plan.hazard)} if plan.hazard else {}),
    }


def plan_from_tree(tree: Tree) -> Plan:
    attributes, records, cases = tree[ATTRIBUTES], tree["records"], tree["cases"]
    private, notes = tree["private"], tree["private"][ATTRIBUTES]
    try:
        campaign = CampaignFile.model_validate(json.loads(attributes["campaign"]))
        survey = _survey(json.loads(notes["survey"]))
    except (ValidationError, TypeError):
        raise InputError(
            f"these results are of opensees-orchestrator {attributes['orchestrator_version']}, "
            "and hold settings that this version does not know. Upgrade it."
        ) from None
    record, realization, fiber = (cases[k].tolist() for k in ("record", "realization", "fiber"))
    return Plan(
        campaign=campaign,
        sources=_sources(tree["model"], json.loads(notes["output_folders"])),
        survey=survey,
        records=[_record(records, row) for row in range(len(records["name"]))],
        intensities=records["im"].tolist(),
        reaches=list(map(Reach, *(private[f"{name}_scale"].tolist() for name in Reach._fields))),
        collapse_dcr=float(notes["collapse_dcr"]),
        realizations=_realizations(tree["realizations"]),
        cases=list(map(Case, record, realization, private["case_key"], fiber)),
        places=json.loads(notes["places"]),
        warnings=json.loads(attributes["warnings"]),
        hazard=_hazard(tree["hazard"]) if "hazard" in tree else None,
    )


def _private_tree(plan: Plan) -> Tree:
    """What only this program needs, to ask for the same runs again."""
    return {
        ATTRIBUTES: {
            "survey": json.dumps(asdict(plan.survey)),
            "places": json.dumps(plan.places),
            "output_folders": json.dumps(plan.sources.output_folders),
            "collapse_dcr": plan.collapse_dcr,
        },
        "least_scale": np.array([reach.least for reach in plan.reaches]),
        "first_scale": np.array([reach.first for reach in plan.reaches]),
        "most_scale": np.array([reach.most for reach in plan.reaches]),
        "case_key": [case.key for case in plan.cases],
    }


def _survey(values: dict[str, Any]) -> Survey:
    fields = _with_tuples(values)
    fields["modes"] = Modes(**_with_tuples(values["modes"]))
    if other := values.get("fiber_form"):
        fields["fiber_form"] = _survey(other)
    return Survey(**fields)


def _hazard_tree(hazard: Hazard) -> Tree:
    """Its end is kept as a last point, with a rate of zero."""
    curve, ends = hazard.curve, math.isfinite(hazard.curve.end)
    details = {"source": hazard.source, "site": hazard.site, "warnings": hazard.warnings}
    return {
        ATTRIBUTES: {"measure": hazard.measure, "details": json.dumps(details)},
        "im": np.append(curve.im, [curve.end] * ends),
        "annual_rate": np.append(curve.annual_rate, [0.0] * ends),
    }


def _hazard(tree: Tree) -> Hazard:
    details = _with_tuples(json.loads(tree[ATTRIBUTES]["details"]))
    curve = HazardCurve.of(tree["im"], tree["annual_rate"])
    return Hazard(curve, tree[ATTRIBUTES]["measure"], **details)


def _details(record: Record) -> dict[str, Any]:
    companions = {
        role: {"name": other.name, "dt": other.dt}
        for role in _COMPANIONS
        if (other := getattr(record, role))
    }
    return {"metadata": dict(record.metadata), "stripes": record.stripes, **companions}


def _record(records: Tree, row: int) -> Record:
    details = json.loads(records["details"][row])
    companions: dict[str, Any] = {
        role: Record(**details[role], acceleration=records[role][str(row)])
        for role in _COMPANIONS
        if role in details
    }
    return Record(
        records["name"][row],
        float(records["dt"][row]),
        records["acceleration"][str(row)],
        metadata=details["metadata"],
        stripes=tuple(details["stripes"]),
        **companions,
    )


def _sources(tree: Tree, output_folders: list[str]) -> Sources:
    files = {name: contents.tobytes() for name, contents in branches(tree).items()}
    return Sources(tree[ATTRIBUTES]["main"], files, tuple(output_folders))


def _realizations(tree: Tree) -> list[Realization]:
    factors = json.loads(tree[ATTRIBUTES]["factors"])
    columns = {name: column.tolist() for name, column in branches(tree).items()}
    return [
        Realization(
            values={name: column[row] for name, column in columns.items() if name not in factors},
            factors={name: columns[name][row] for name in factors},
        )
        for row in range(tree[ATTRIBUTES]["count"])
    ]


def _with_tuples(values: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(item) if isinstance(item, list) else item for name, item in values.items()}
