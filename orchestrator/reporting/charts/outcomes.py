"""How the runs ended."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from orchestrator.outcome import Outcome
from orchestrator.reporting import looks
from orchestrator.reporting.chart import Axis, Bars, Chart
from orchestrator.reporting.study import Study

OUTCOMES = {
    Outcome.COMPLETED: "Completed",
    Outcome.COLLAPSED: "Collapsed",
    Outcome.NONCONVERGED: "Not converged",
    Outcome.CRASHED: "Crashed",
    Outcome.TIMED_OUT: "Timed out",
}
_BINS = 18


def outcomes_chart(study: Study) -> Chart | None:
    if study.analysis.is_static or not study.rows:
        return None
    im, outcomes = study.evidence.im, np.array([row.result.outcome for row in study.rows])
    if study.is_striped:
        places, bins = np.unique(im, return_inverse=True)
        width = np.diff(places, prepend=0).min()
    else:
        width = im.max() / _BINS
        places = width * (np.arange(_BINS) + 0.5)
        bins = np.minimum(im // width, _BINS - 1).astype(int)
    marks, below = [], np.zeros(len(places))
    for number, (outcome, label) in enumerate(OUTCOMES.items()):
        counts = np.bincount(bins[outcomes == outcome], minlength=len(places))
        if counts.any():
            look = looks.bars(number)
            marks.append(Bars(label, places, counts, look, "x", 0.8 * width, stacked_on=below))
            below = below + counts
    whole = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(0, below.max())
    return Chart(
        "Outcomes by intensity",
        "Every run of the campaign, by how it ended.",
        Axis(study.im_label, 0),
        Axis("Runs", 0, ticks={float(runs): f"{runs:,.0f}" for runs in whole}),
        marks,
    )
