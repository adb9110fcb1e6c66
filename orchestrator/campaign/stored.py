"""A campaign as its folder holds it, with no need of its file, model or records."""

from orchestrator.campaign.evidence import Evidence
from orchestrator.campaign.ledger import Ledger
from orchestrator.campaign.plan_tree import plan_from_tree
from orchestrator.campaign.summary import Summary, summarise
from orchestrator.errors import InputError
from orchestrator.motions import parse_measure
from orchestrator.store.folder import Folder


def replayed(folder: Folder) -> Ledger:
    tree, find = folder.read_campaign()
    return Ledger(plan_from_tree(tree), find, retry_failed=False)


def refit(folder: Folder, im: str | None) -> Summary:
    measure = None if im is None else parse_measure(im)
    if measure and measure.exponent <= 0:
        raise InputError(f'"{im}" does not grow with the shaking. Choose another, such as "PGA".')
    ledger = replayed(folder)
    return summarise(folder.path, ledger, Evidence(ledger.plan, ledger.rows, measure))
