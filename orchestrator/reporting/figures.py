"""One figure by name, onto a user's own axes."""

from matplotlib.axes import Axes

from orchestrator.campaign.findings.summary import Summary
from orchestrator.errors import InputError, suggest
from orchestrator.reporting.catalogue import KINDS, Kind
from orchestrator.reporting.chart import Chart
from orchestrator.reporting.drawing import add_legend, draw
from orchestrator.reporting.rendering import own_axes
from orchestrator.reporting.study import Study
from orchestrator.store.folder import Folder


def plot(
    folder: Folder,
    summary: Summary,
    name: str,
    ax: Axes | None = None,
    *,
    limit_state: str | None = None,
) -> Axes:
    """Without `ax`, on a new figure in the report's style, which pyplot knows nothing of."""
    chart = _chart(Study(folder, summary), name, limit_state)
    if ax is None:
        return own_axes(chart)
    add_legend(chart, ax, draw(chart, ax), fontsize="small")
    return ax


def _chart(study: Study, name: str, limit_state: str | None) -> Chart:
    path, kind = study.folder.path, KINDS.get(name)
    if limit_state is not None and limit_state not in study.plan.limit_states:
        remedy = suggest(limit_state, study.plan.limit_states)
        raise InputError(f'{path}: has no limit state "{limit_state}". {remedy}')
    if kind and limit_state and not kind.variants:
        raise InputError(f'"{name}" is not drawn for one limit state. Leave out limit_state.')
    if kind and (chart := kind.make(study, limit_state) if limit_state else _first(study, kind)):
        return chart
    if kind and _first(study, kind):
        raise InputError(f'{path}: has no figure "{name}" for "{limit_state}". Choose another.')
    names = ", ".join(each for each, other in KINDS.items() if _first(study, other))
    raise InputError(f'{path}: has no figure "{name}". Choose from: {names}.')


def _first(study: Study, kind: Kind) -> Chart | None:
    return next(filter(None, (kind.make(study, each) for each in kind.variants_of(study))), None)
