"""A page as its reader meets it."""

from html.parser import HTMLParser

import pandas as pd

from orchestrator.campaign.running import run_campaign
from orchestrator.execution.venue import Venue
from orchestrator.store.folder import Folder


def run_with(study, report, workers=0):
    return run_campaign(study.campaign, Folder(study.out), Venue(workers), False, report)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.figures, self.rows, self._pieces = set(), [], [], []
        self.drawn = []  # the text inside the figures
        self._open = None
        self.feed(path.read_text())
        self.text = " ".join("".join(self._pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "figure":
            self.figures.append(dict(attributes)["id"].removeprefix("figure-"))
        elif tag == "tr":
            self.rows.append([])
        elif tag == "td":
            self.rows[-1].append("")
        if tag in ("td", "text", "style"):
            self._open = tag

    def handle_endtag(self, tag):
        if tag == self._open:
            self._open = None

    def handle_data(self, data):
        if self._open == "text":
            self.drawn.append(data)
        elif self._open != "style":
            self._pieces.append(data)
        if self._open == "td":
            self.rows[-1][-1] += data.replace("\N{NO-BREAK SPACE}", " ")


def series(path, label, item=None):
    """The x and y of the series whose label starts so, from a figure's CSV."""
    table = pd.read_csv(path)
    table = table[table["series"].str.startswith(label)]
    table = table if item is None else table[table["item"] == item]
    assert len(table), f"{path.name} has no {label}"
    return table.iloc[:, 2].to_numpy(), table.iloc[:, 3].to_numpy()
