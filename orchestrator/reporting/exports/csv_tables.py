"""Runs and findings as plain tables."""

import logging
from collections.abc import Mapping
from typing import Any

import pandas as pd

from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.findings.summary import summarise
from orchestrator.campaign.stored import replayed
from orchestrator.errors import InputError
from orchestrator.reporting import run_tables
from orchestrator.reporting.exports.destination import Destination
from orchestrator.reporting.exports.summary_tables import summary_tables
from orchestrator.reporting.history_table import HistoryReader
from orchestrator.store.folder import Folder

log = logging.getLogger(__name__)


def export_csv(folder: Folder, destination: Destination, given: Mapping[str, Any]) -> None:
    if given:
        raise InputError(f"the csv export takes no options. Remove {', '.join(given)}.")
    evidence = Evidence(replayed(folder))
    summary = summarise(folder.path, evidence)
    for warning in summary.warnings:
        log.warning(warning)
    tables = {
        "runs": run_tables.runs_table(evidence),
        "storeys": run_tables.storeys_table(evidence),
        "capacities": run_tables.capacities_table(evidence),
        "records": run_tables.records_table(evidence.plan),
        "realizations": _realizations(evidence),
        "pushovers": _pushovers(folder, evidence),
        **summary_tables(summary),
    }
    for name, table in tables.items():
        # Even when empty, so that an earlier export's warnings do not linger.
        if name in ("runs", "warnings") or not table.empty:
            destination.table(f"{name}.csv", table)
    destination.warn_of_leftovers(rf"({'|'.join(tables)})\.csv")


def _realizations(evidence: Evidence) -> pd.DataFrame:
    table = run_tables.realizations_table(evidence.plan)
    if table.empty:
        return table
    headings = {name: f"{name} (factor)" for name in table.attrs["factors"]}
    return table.rename(columns=headings).reset_index(allow_duplicates=True)


def _pushovers(folder: Folder, evidence: Evidence) -> pd.DataFrame:
    reader = HistoryReader(folder, evidence.plan)
    curves = {row.run_id: reader.table(row) for row in evidence.rows if row.result.pushover}
    return pd.concat(curves, names=["id", "step"]).reset_index() if curves else pd.DataFrame()
