"""Gathering a campaign into `results.h5`."""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict

import numpy as np

from orchestrator.campaign.evidence import Evidence
from orchestrator.campaign.summary import Summary
from orchestrator.digest import digest
from orchestrator.solver.histories import thinned
from orchestrator.store.hdf import ATTRIBUTES, Tree
from orchestrator.store.results_file import Datasets, history_datasets, result_columns
from orchestrator.store.writer import Writer


def gather_results(
    writer: Writer,
    plan_tree: Tree,
    evidence: Evidence,
    summary: Summary,
    checkpoint: Callable[[], None],
) -> None:
    """Unless the file is already as it would be. `checkpoint` may raise, to give up part-way."""
    failures = [failure.cause for failure in summary.failures]
    contents = digest(plan_tree, [row.run_id for row in evidence.rows], failures)
    if contents == writer.results_digest:
        return
    estimates = {name: asdict(estimate) for name, estimate in summary.limit_states.items()}
    attributes = {
        **plan_tree[ATTRIBUTES],
        "digest": contents,
        "im": summary.im,
        "periods": summary.periods,
        "finished": summary.finished,
        "limit_states": list(estimates),
        "fragility": json.dumps(estimates),
    }
    tree = {**plan_tree, ATTRIBUTES: attributes, "runs": _runs(evidence)}
    if summary.method == "ida":
        tree["capacities"] = {
            name: {
                **dict(zip(("lower", "upper", "im"), bounds.T, strict=True)),
                "censored": np.isinf(bounds[:, 1]),
            }
            for name, bounds in evidence.capacities.items()
        }
    writer.write_results(tree, _histories(writer, evidence, checkpoint))


def _runs(evidence: Evidence) -> Tree:
    plan, rows = evidence.plan, evidence.rows
    cases = [plan.cases[row.case] for row in rows]
    results = [row.result for row in rows]
    return {
        "id": [row.run_id for row in rows],
        "record": [plan.records[case.record].name for case in cases],
        "realization": np.array([case.realization for case in cases], dtype=int),
        "scale": np.array([row.scale for row in rows]),
        "im": evidence.im,
        "counts_as_collapse": evidence.collapsed,
        "dcr": evidence.dcr,
        **result_columns(results, plan.survey.storeys, plan.survey.capacities),
        "keep_every": np.full(len(rows), plan.campaign.keep_every),
    }


def _histories(
    writer: Writer, evidence: Evidence, checkpoint: Callable[[], None]
) -> Iterator[tuple[str, Datasets]]:
    plan, keep_every = evidence.plan, evidence.plan.campaign.keep_every
    steps = {row.run_id: row.result.dt for row in evidence.rows}
    for run_id, stored in writer.packs.histories(steps if keep_every else (), keep_every):
        checkpoint()
        history = thinned(stored, keep_every)
        datasets = history_datasets(history, steps[run_id], plan.survey.storeys)
        yield run_id, datasets | {"dcr": plan.dcr_history(history)}
