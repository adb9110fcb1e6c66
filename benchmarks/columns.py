"""The non-ductile column against cyclic tests of the PEER database, with nothing tuned.

    python -m benchmarks.columns FOLDER

FOLDER holds properties.csv, and a file of displacement_mm and force_kN for each specimen.
"""

import csv
import math
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orchestrator.solver.built import Equations, apply_gravity, start_analysis
from orchestrator.solver.column_springs import add_shear_column
from orchestrator.solver.opensees import ops
from orchestrator.structures.frame import Concrete, Hoops, Member, Section, Steel
from orchestrator.structures.shear_columns import shear_column_of

EQUATIONS = Equations("Plain", "BandGeneral")
LONGEST_STEP = 2e-4  # in drift


@dataclass(frozen=True)
class Comparison:
    specimen: str
    failure_mode: str
    column: Member
    drifts: np.ndarray
    measured: np.ndarray
    computed: np.ndarray  # shorter than the others if the analysis stalled


def column_of(row):
    def metres(key):
        return float(row[f"{key}_mm"]) / 1000

    bar, tie, legs = metres("long_bar_diameter"), metres("tie_diameter"), float(row["tie_legs"])
    # Sezen's cover is listed to the centres of the bars, and the others' to the ties.
    cover = metres("cover") + (0 if row["specimen"].startswith("sezen") else tie + bar / 2)
    one_bar, between = math.pi * bar**2 / 4, int(row["intermediate_bars_per_face"])
    ratio = legs * math.pi * tie**2 / 4 / (metres("tie_spacing") * metres("b"))
    section = Section(
        depth=metres("h"),
        width=metres("b"),
        cover=cover,
        top_steel=(2 + between) * one_bar,
        bottom_steel=(2 + between) * one_bar,
        web_steel=2 * between * one_bar,
        slab_steel=0.0,
        bar_diameter=bar,
        hoops=Hoops(tie, metres("tie_spacing"), legs, ratio, float(row["fy_tie_MPa"])),
        concrete=Concrete(float(row["fc_MPa"])),
        steel=Steel(float(row["fy_long_MPa"])),
    )
    cantilever = row["test_configuration"] != "double cantilever"
    height = metres("shear_span") * (1 if cantilever else 2)
    load = float(row["axial_load_kN"])
    return Member("column", 1, 1, section, height, (0.0, 0.0), load, cantilever=cantilever)


def shears(column, drifts):
    """The shear in a lone column, without P-Delta, as its top is taken through these drifts."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, column.span)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 0, int(not column.cantilever))
    add_shear_column(1, (1, 2), column)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 0.0, -column.axial_load, 0.0)
    apply_gravity(EQUATIONS)
    ops.loadConst("-time", 0.0)
    # The top is held at the pseudo-time times the clear height, so that time is drift.
    ops.pattern("Plain", 2, 1)
    ops.sp(2, 1, column.length)
    start_analysis("Static", Equations("Transformation", "BandGeneral"), 1e-8, "LoadControl", 0.0)
    found = []
    for drift in drifts:
        distance = float(drift) - ops.getTime()
        steps = math.ceil(abs(distance) / LONGEST_STEP)
        if not all(_advance(distance / steps) for _ in range(steps)):
            break
        found.append(-ops.eleForce(1, 1))
    return np.array(found)


def _advance(step, halvings=5):
    ops.integrator("LoadControl", step)
    for algorithm in (["KrylovNewton"], ["NewtonLineSearch"], ["ModifiedNewton", "-initial"]):
        ops.test("NormDispIncr", 1e-8, 2000 if "-initial" in algorithm else 50)
        ops.algorithm(*algorithm)
        if ops.analyze(1) == 0:
            return True
    return halvings > 0 and all(_advance(step / 2, halvings - 1) for _ in range(2))


def compare(folder):
    for row in csv.DictReader((folder / "properties.csv").read_text().splitlines()):
        column = column_of(row)
        test = np.loadtxt(folder / f"{row['specimen']}.csv", delimiter=",", skiprows=1)
        drifts = test[:, 0] / float(row["shear_span_mm"])
        computed = shears(column, drifts)
        computed -= column.axial_load * drifts[: len(computed)]
        yield Comparison(row["specimen"], row["failure_mode"], column, drifts, test[:, 1], computed)


def drift_at_loss(drifts, forces, loss=0.2):
    """Where the envelope of first excursions has lost this share of its peak; the nearer side.

    An excursion must pass earlier ones by a tenth to count, so repeated cycles do not.
    """
    found = []
    for side in (1, -1):
        x, y = side * drifts[: len(forces)], side * forces
        envelope, reached = [], 0.0
        for cycle in np.split(np.arange(len(x)), np.flatnonzero(np.diff(x > 0)) + 1):
            if x[cycle].max() > 1.1 * reached:
                outward = cycle[: x[cycle].argmax() + 1]
                strongest = outward[y[outward].argmax()]
                beyond = outward[(outward >= strongest) & (x[outward] > reached)]
                furthest = x[beyond] >= np.maximum.accumulate(x[beyond])
                envelope += list(beyond[furthest])
                reached = x[cycle].max()
        x, y = x[envelope], y[envelope]
        lost = np.flatnonzero((y < (1 - loss) * y.max()) & (np.arange(len(y)) > y.argmax()))
        if len(lost):
            pair = [lost[0], lost[0] - 1]
            found.append(np.interp((1 - loss) * y.max(), y[pair], x[pair]))
    return min(found, default=None)


def main(folder):
    def percent(drift):
        return "none" if drift is None else f"{100 * drift:.1f}"

    print("specimen | mode | category | peak: test | model | ratio | loss: test | model | largest")
    for each in compare(folder):
        peaks = [np.abs(forces).max() for forces in (each.measured, each.computed)]
        cells = [
            each.specimen,
            each.failure_mode,
            shear_column_of(each.column).category,
            *(f"{peak:.0f}" for peak in peaks),
            f"{peaks[1] / peaks[0]:.2f}",
            *(percent(drift_at_loss(each.drifts, f)) for f in (each.measured, each.computed)),
            percent(np.abs(each.drifts).max()),
        ]
        print(" | ".join(cells), "" if len(each.computed) == len(each.drifts) else "STALLED")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
