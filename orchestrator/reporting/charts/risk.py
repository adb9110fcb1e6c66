"""The site's hazard, and the intensities that the risk comes from."""

import numpy as np

from orchestrator.reporting import looks, wording
from orchestrator.reporting.chart import Axis, Chart, Mark, Rule, Series
from orchestrator.reporting.study import Study

_NEGLIGIBLE = 0.004  # of the highest density
_LEAST_RATE, _GREATEST_RATE = 1e-7, 1.0


def hazard_chart(study: Study) -> Chart | None:
    if not (hazard := study.summary.hazard):
        return None
    im, rate = np.array(hazard.im), np.array(hazard.annual_rate)
    marks: list[Mark] = [Series("Hazard curve", im, rate, looks.MEDIAN)]
    for number, (chance, level) in enumerate(
        ((0.1, hazard.im_10_in_50), (0.02, hazard.im_2_in_50))
    ):
        if level:
            look = looks.points(looks.INK, looks.marker(number), markersize=4.6, zorder=4)
            label = f"{wording.percent(chance)} in 50 years: {study.intensity(level)}"
            annual = -np.log1p(-chance) / 50
            marks.append(Series(label, [level], [annual], {**look, "markerfacecolor": "white"}))
    for name, estimate in study.summary.limit_states.items():
        if estimate.median:
            look = looks.line(study.number_of(name), linewidth=0.8)
            marks.append(Rule(f"{name}: median", look, x=estimate.median))
    site = f" Site: {hazard.site}." if hazard.site else ""
    # A power law has no ends of its own.
    useful = (rate >= _LEAST_RATE) & (rate <= _GREATEST_RATE)
    useful |= useful.sum() < 2
    shown = np.append(im[useful], [mark.x for mark in marks if isinstance(mark, Rule)])
    return Chart(
        "Seismic hazard",
        f"The mean annual rate at which each intensity is exceeded. Source: {hazard.source}.{site}",
        Axis(study.im_label, shown.min() / 1.2, shown.max() * 1.2, log=True),
        Axis("Annual rate of exceedance", rate[useful][-1] / 2, rate[useful][0] * 2, log=True),
        marks,
    )


def deaggregation_chart(study: Study) -> Chart | None:
    marks: list[Mark] = []
    telling, halves = [], []
    for name, estimate in study.summary.limit_states.items():
        parts = estimate.risk.deaggregation if estimate.risk else None
        if parts and len(parts.im) > 3:
            # The outer bins hold the tails too, so their width is not known.
            im, share = np.array([parts.im, parts.share])[:, 1:-1]
            # Limit states can have bins of different widths.
            density = share / np.log(im[1] / im[0])
            marks.append(Series(name, im, density, looks.line(study.number_of(name))))
            telling += im[density >= _NEGLIGIBLE * density.max()].tolist()
            halves.append(f"{study.intensity(parts.median_im)} for {wording.quoted(name)}")
    if not marks:
        return None
    return Chart(
        "Deaggregation by intensity",
        "The area under a curve, between two intensities, is their share of the annual rate. Half "
        f"of the rate comes from shaking weaker than {wording.listed(halves)}.",
        Axis(study.im_label, min(telling) / 1.2, max(telling) * 1.2, log=True),
        Axis("Share of the rate per unit of ln IM", 0),
        marks,
    )
