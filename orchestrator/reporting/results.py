"""Stored results, for use in Python."""

from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import pandas as pd

from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.findings.summary import Summary, summarise
from orchestrator.campaign.keys.risk import with_hazard
from orchestrator.campaign.stored import refit, replayed
from orchestrator.errors import InputError
from orchestrator.reporting import run_tables
from orchestrator.reporting.history_table import HistoryReader
from orchestrator.store.folder import Folder

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Results:
    """A campaign as it stood when it was opened, finished or not. It holds no file open."""

    def __init__(self, folder: Folder) -> None:
        self._folder = Folder(folder.path.absolute())
        self._evidence = Evidence(replayed(folder))
        self._histories = HistoryReader(self._folder, self._evidence.plan)
        self._rows = {row.run_id: row for row in self._evidence.rows}

    def __repr__(self) -> str:
        evidence = self._evidence
        runs = f"{len(evidence.rows)} runs" + ", unfinished" * bool(evidence.ledger.waiting)
        return f"<Results of {self._folder.path}: {evidence.analysis.method}, {runs}>"

    @cached_property
    def summary(self) -> Summary:
        """The campaign's own fits."""
        return summarise(self._folder.path, self._evidence)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return run_tables.runs_table(self._evidence)

    @cached_property
    def storeys(self) -> pd.DataFrame:
        """Peak responses: a row for each run, direction and storey."""
        return run_tables.storeys_table(self._evidence)

    @cached_property
    def capacities(self) -> pd.DataFrame:
        """A row for each limit state, record and realization. Empty unless the method is an IDA."""
        return run_tables.capacities_table(self._evidence)

    @cached_property
    def records(self) -> pd.DataFrame:
        """A row for each record, unscaled."""
        return run_tables.records_table(self._evidence.plan)

    @cached_property
    def realizations(self) -> pd.DataFrame:
        """Sampled values, indexed by realization. Those in `attrs["factors"]` are factors."""
        return run_tables.realizations_table(self._evidence.plan)

    def history(self, run_id: str) -> pd.DataFrame:
        """A row for each stored step of one run. The start of its id will do."""
        start = str(run_id)
        ids = [start] if start in self._rows else [k for k in self._rows if k.startswith(start)]
        if len(ids) != 1:
            raise InputError(
                f'{self._folder.path}: {len(ids) or "no"} runs have an id that starts "{run_id}". '
                'Take one from the "id" column of `runs`.'
            )
        return self._histories.table(self._rows[ids[0]])

    def fit(
        self, *, im: str | None = None, hazard: str | PathLike[str] | None = None, **options: Any
    ) -> Summary:
        """As `orchestrator.fit`, on all that the folder holds by now."""
        return refit(self._folder, im, with_hazard(options, hazard))

    def plot(
        self, name: str = "fragility", ax: "Axes | None" = None, *, limit_state: str | None = None
    ) -> "Axes":
        """One of the report's figures, on `ax` or on new axes."""
        from orchestrator.reporting import figures

        return figures.plot(self._folder, self.summary, name, ax, limit_state=limit_state)
