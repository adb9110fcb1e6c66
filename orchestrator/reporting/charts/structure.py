"""The structure itself: its elevation, modes and pushover."""

import numpy as np
from pydantic import TypeAdapter

from orchestrator.reporting import looks, wording
from orchestrator.reporting.chart import Axis, Chart, Mark, Rule, Series, bundle
from orchestrator.reporting.study import Study
from orchestrator.solver.pushover_curve import Pushover, p695
from orchestrator.solver.run import STANDARD_GRAVITY, Array, Result

ENDINGS = {
    "strength_lost": "the strength was lost",
    "collapse_drift": "a storey reached the collapse drift",
    "collapse_capacity": "a collapse mechanism formed",
    "stalled": "no further equilibrium was found",
}
_MOST_LABELLED_FLOORS, _MOST_LABELLED_LINES, _MOST_CURVES = 12, 5, 300


def frame_chart(study: Study) -> Chart | None:
    if not (frame := study.frame):
        return None
    lines, floors = np.cumsum([0, *frame.bay_widths]), np.cumsum([0, *frame.storey_heights])
    size = max(lines[-1], floors[-1])
    members: dict[str, list[tuple[str, Array, Array]]] = {"column": [], "beam": []}
    hinges, names = [], []
    for member in frame.members:
        start, end = (np.array([lines[line - 1], floors[floor]]) for floor, line in member.joints)
        x, y = np.transpose([start, end])
        members[member.kind].append((member.label, x, y))
        # Set in from the joints far enough to be told apart.
        inset = (end - start) * min(0.04 * size / member.span, 0.25)
        ends = [start + inset] if member.cantilever else [start + inset, end - inset]
        hinges += ends
        names += [member.label] * len(ends)
    solid = {"color": looks.INK, "solid_capstyle": "projecting"}
    support = looks.points(looks.INK, "s", markersize=4.5, zorder=3)
    marks: list[Mark] = [
        bundle("Column", members["column"], solid | {"linewidth": 1.7}, in_legend=False),
        bundle("Beam", members["beam"], solid | {"linewidth": 1.1}, in_legend=False),
        Series("Fixed base", lines, np.zeros(len(lines)), support),
    ]
    if frame.form == "lumped":
        look = looks.points(looks.BLUE, markerfacecolor="white", markersize=2.9, zorder=3)
        x, y = np.transpose(hinges)
        marks.append(Series("Plastic hinge", x, y, look, names))
    form = "lumped plastic hinges" if frame.form == "lumped" else "fibre sections"
    bays = f" and {wording.counted(len(frame.bay_widths), 'bay')}" * bool(frame.bay_widths)
    caption = f"{wording.counted(len(frame.storey_heights), 'storey')}{bays}, with {form} and a "
    caption += f"seismic weight of {wording.with_unit(f'{study.survey.weight:,.0f}', 'kN')}."
    caption += " The fibre form has the same geometry." * bool(study.analysis.fiber_levels)
    caption += " Its leaning column is not drawn." * bool(frame.leaning_loads)
    margin = max(0.08 * size, (0.9 * floors[-1] - lines[-1]) / 2)
    return Chart(
        "Elevation of the frame",
        caption,
        Axis("Distance (m)", -margin, lines[-1] + margin, ticks=_at(lines, _MOST_LABELLED_LINES)),
        Axis("Height (m)", -0.04 * size, floors[-1] + 0.04 * size, ticks=_at(floors)),
        marks,
        to_scale=True,
    )


def modes_chart(study: Study) -> Chart | None:
    survey = study.survey
    if not survey.mode_shapes:
        return None
    metre = (study.campaign.model.g or STANDARD_GRAVITY) / STANDARD_GRAVITY
    floors = np.cumsum([0, *survey.storey_heights]) / metre
    marks: list[Mark] = [Rule("At rest", looks.GUIDE, x=0, in_legend=False)]
    modes = zip(survey.mode_shapes, survey.modes.periods, survey.modes.mass_ratios, strict=True)
    for number, (shape, period, share) in enumerate(modes):
        sway = np.array(shape) * (-1 if shape[-1] < 0 else 1) / (np.abs(shape).max() or 1)
        label = f"Mode {number + 1}: {wording.figures(period)} s, {100 * share:.0f} % of the mass"
        marks.append(Series(label, sway, floors, looks.line(number, marked=True)))
    caption = "The floors' sways in each mode of the base model"
    return Chart(
        "Modes of vibration",
        caption + (", in the first direction." if survey.directions > 1 else "."),
        Axis("Normalized sway", -1.1, 1.1),
        Axis("Height (m)", -0.03 * floors[-1], 1.03 * floors[-1], ticks=_at(floors)),
        marks,
    )


def pushover_chart(study: Study) -> Chart | None:
    curves = pushovers(study)
    if not curves:
        return None
    pattern = study.analysis.pattern or "first-mode"
    if study.campaign.uncertainty.variables and study.analysis.is_static:
        lines = [(f"model {number}", *_in_ratios(curve)) for number, curve in curves.items()]
        look = {**looks.FAINT, "color": looks.BLUE, "alpha": 0.7}
        marks: list[Mark] = [bundle("Models", lines[:_MOST_CURVES], look, in_legend=False)]
        some = f"{min(len(lines), _MOST_CURVES)} of the {len(study.plan.cases):,} models"
        every = len(study.plan.cases) == len(lines) <= _MOST_CURVES
        caption = f"{'Each sampled model' if every else some}, under {pattern} forces."
    else:
        marks, caption = _single(study, curves[0])
        form = "lumped " * bool(study.analysis.fiber_levels)
        caption = f"The {form}base model under {pattern} forces. {caption}"
    x, y = Axis("Roof drift (%)", 0), Axis("Base shear over weight", 0)
    return Chart("Pushover", caption, x, y, marks)


def pushovers(study: Study) -> dict[int, Pushover]:
    """By realization."""
    results: dict[int, Result | None] = {0: study.base_pushover}
    if study.analysis.is_static:
        results = {study.plan.cases[row.case].realization: row.result for row in study.rows}
    as_curve = TypeAdapter(Pushover).validate_python
    return {k: as_curve(each.pushover) for k, each in results.items() if each and each.pushover}


def _single(study: Study, curve: Pushover) -> tuple[list[Mark], str]:
    drift, shear = _in_ratios(curve)
    measures = p695(curve, study.analysis.design_shear, study.analysis.code_period)
    marks: list[Mark] = [Series("Pushover", drift, shear, looks.line(0))]
    summary = next(iter(study.summary.pushovers), None)
    if summary and (backbone := summary.backbone) and study.analysis.method == "spo2ida":
        corners = backbone.yield_displacement * np.array([1, backbone.cap])
        end = backbone.yield_displacement * backbone.fracture * (1 - 1e-9)
        roof = np.union1d(np.linspace(0, end, 101), corners[corners < end])
        strength = backbone.pushover(roof) * curve.mass_ratio
        marks.append(Series("Idealised", 100 * roof / curve.height, strength, looks.FRACTILE))
    peak, dot = int(shear.argmax()), looks.points(looks.INK, markersize=4.2, zorder=4)
    marks.append(Series(f"Peak: {wording.figures(shear[peak])}", [drift[peak]], [shear[peak]], dot))
    if measures.ultimate_displacement:
        ultimate = 100 * measures.ultimate_displacement / curve.height
        marks.append(Rule(f"Ultimate: {wording.figures(ultimate)} %", looks.GUIDE, x=ultimate))
    for name, roof_at in (summary.roof_displacement_at if summary else {}).items():
        if roof_at and (number := study.number_of(name)):
            marks.append(
                Rule(name, looks.line(number, linewidth=0.8), x=100 * roof_at / curve.height)
            )
    caption = f"It ended when {ENDINGS[curve.ending]}."
    if measures.ductility:
        caption += f" The period-based ductility of FEMA P695 is {measures.ductility:.1f}."
    return marks, " ".join([caption, *measures.warnings])


def _in_ratios(curve: Pushover) -> tuple[Array, Array]:
    roof, shear = np.array(curve.roof_displacement), np.array(curve.base_shear)
    return 100 * roof / curve.height, shear / curve.weight


def _at(places: Array, most: int = _MOST_LABELLED_FLOORS) -> dict[float, str]:
    return {
        place: f"{place:.1f}" if places[-1] > 2 else f"{place:.2g}"
        for place in places[:: 1 + (len(places) - 1) // most].tolist()
    }
