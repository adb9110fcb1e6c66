"""Users' own OpenSeesPy models."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from orchestrator.digest import digest
from orchestrator.errors import InputError
from orchestrator.solver.built import UnstableError
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Motion, Realization
from orchestrator.solver.script import ScriptOnDisk
from orchestrator.solver.script_files import gather
from tests.solver.bench import BASE, BRIEF, G, burst, oscillator, script, shake, survey
from tests.solver.buildings import HANDLERS

# Equal storeys in shear, each in `pieces` elements, of stiffness k and with a unit mass on top.
TOWER = """
def build(k=100.0, storeys=2, pieces=1):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.node(0, 0.0, 0.0)
    ops.fix(0, 1, 1, 1)
    for node in range(1, storeys * pieces + 1):
        ops.node(node, 0.0, 3.0 * node / pieces)
        ops.element("elasticBeamColumn", node, node - 1, node, 1e4, k * 27 / 12, 1.0, 1)
        if node % pieces == 0:
            ops.fix(node, 0, 0, 1)
            ops.mass(node, 1.0, 0.0, 0.0)
"""
WEIGHT = """
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(2, 0.0, -50.0, 0.0)
"""
ANALYSIS = """
ops.constraints("Plain")
ops.numberer("Plain")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 9)
ops.algorithm("Newton")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.analyze(1)
"""
OWN_WEIGHT = WEIGHT.replace("-50.0", "-19.6")
SOUND = f"{OWN_WEIGHT}ops.rayleigh(0.5, 0.0, 0.0, 0.0)\n"
GOLDEN = (1 + 5**0.5) / 2


def tower(more=""):
    return script(f"{TOWER}\nbuild()\n{more}", (0, 1, 2))


@pytest.mark.parametrize("pieces", [1, 5, 40])
def test_modes_of_a_shear_building_with_few_or_many_massless_nodes(pieces):
    model = script(f"{TOWER}\nbuild(pieces={pieces})", (0, pieces, 2 * pieces))
    modes = survey(model).modes
    assert modes.periods == approx((0.2 * np.pi * GOLDEN, 0.2 * np.pi / GOLDEN), rel=1e-5)
    assert modes.mass_ratios == approx((0.94721, 0.05279), abs=1e-5)
    assert modes.participations == approx((1.17082, -0.17082), abs=1e-5)


@pytest.mark.parametrize(("storeys", "pieces", "found"), [(2, 150, 1), (7, 12, 3), (20, 15, 3)])
def test_modes_of_a_large_model(storeys, pieces, found):
    model = script(f"{TOWER}\nbuild(100.0, {storeys}, {pieces})", (0, storeys * pieces))
    omegas = 20 * np.sin(np.pi / 2 * np.array([1, 3, 5]) / (2 * storeys + 1))
    assert survey(model).modes.periods == approx(2 * np.pi / omegas[:found], rel=1e-5)


def test_vertical_modes_are_passed_over():
    bouncing = tower("ops.mass(2, 1.0, 1e6, 0.0)")
    assert survey(bouncing).modes.periods == approx(survey(tower()).modes.periods)


@pytest.mark.parametrize("realization", [Realization({"k": 400.0}), Realization({}, {"k": 4.0})])
def test_variables_reach_the_function(realization):
    modes = survey(script(TOWER, (0, 1, 2), "build"), realization).modes
    assert modes.periods[0] == approx(0.1 * np.pi * GOLDEN)


def test_inches_give_the_same_answer_as_metres():
    inch = 1 / 0.0254
    metric = oscillator(strength=2.0)
    imperial = oscillator(strength=2.0 * inch, height=10 * inch, g=G * inch)
    one, other = shake(metric, burst()), shake(imperial, burst())
    assert one.residual_drifts[0] > 0.001
    assert other.history == approx(one.history, abs=1e-7)
    assert other.floor_accelerations == approx(one.floor_accelerations)
    assert survey(imperial).drift_per_metre == approx(0.1)


def test_modal_damping_equals_the_rayleigh_damping_that_fits_both_modes():
    # The two frequencies have a sum of 10 sqrt(5) and a product of 100.
    on_stiffness = 2 * 0.05 / (10 * 5**0.5)
    rayleigh = tower(f"ops.rayleigh({100 * on_stiffness}, {on_stiffness}, 0.0, 0.0)")
    modal = tower('ops.eigen("-fullGenLapack", 2)\nops.modalDamping(0.05)')
    assert shake(modal, burst(), 0.3).history == approx(
        shake(rayleigh, burst(), 0.3).history, abs=1e-5
    )


@pytest.mark.parametrize("ending", ["", ANALYSIS, f'{ANALYSIS}ops.loadConst("-time", 0.0)'])
def test_gravity_is_applied_once_and_held_wherever_the_script_stops(ending):
    shake(tower(WEIGHT + ending), Motion(0.01, np.zeros(100)))
    ops.reactions()
    assert ops.nodeReaction(0, 2) == approx(50)


def test_missing_gravity_and_damping_are_pointed_out():
    gravity, damping = survey(tower()).warnings
    assert "no gravity" in gravity
    assert "damping" in damping
    assert survey(tower(SOUND)).warnings == ()
    assert survey(tower(SOUND)).weight == approx(2 * G)


@pytest.mark.parametrize(
    ("model", "warning"),
    [
        (tower(f"{SOUND}ops.rayleigh(0.0, 0.0, 0.0, 0.0)"), "no Rayleigh or modal"),
        (tower(f"{OWN_WEIGHT}ops.region(1, '-ele', 1)"), "no Rayleigh or modal"),
        (tower(SOUND.replace("-19.6", "0.0")), "no gravity"),
        (tower(SOUND.replace("-19.6", "19.6")), "upward"),
        (tower(SOUND.replace("-19.6", "-2.0")), "load is 2, but the mass times model.g is 19.61"),
        (script(f"{TOWER}\nbuild(k=1e5)\n{SOUND}", (0, 1, 2)), "0.0321 s is implausible"),
        (script(f"{TOWER}\nbuild(k=1.0)\n{SOUND}", (0, 1, 2)), "10.2 s is implausible"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_slip_gets_its_own_warning(model, warning):
    (found,) = survey(model).warnings
    assert warning in found


def test_springs_that_ignore_their_damping_are_pointed_out():
    model = oscillator(more="ops.rayleigh(0.0, 0.01, 0.0, 0.0)")
    assert any("-doRayleigh" in warning for warning in survey(model).warnings)


def test_a_base_that_sways_is_pointed_out_and_reports_its_own_acceleration():
    upper = script(f"{TOWER}\nbuild(k=1.0)", (1, 2))
    assert "floor_nodes" in survey(upper).warnings[-1]
    whole = script(f"{TOWER}\nbuild(k=1.0)", (0, 1, 2))
    ours, expected = (shake(model, burst(), 0.2).floor_accelerations for model in (upper, whole))
    assert ours == expected[1:]


# Three cantilevers of stiffness 6, 9 and 12, each with a unit mass, to be tied together.
POSTS = """
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
for top in (2, 3, 4):
    ops.node(10 + top, float(top), 0.0)
    ops.node(top, float(top), 1.0, "-mass", 1.0, 0.0, 0.0)
    ops.fix(10 + top, 1, 1, 1)
    ops.element("elasticBeamColumn", top, 10 + top, top, 1.0, float(top), 1.0, 1)
"""


@pytest.mark.parametrize(
    "ties",
    [
        "ops.equalDOF(2, 3, 1); ops.equalDOF(2, 4, 1)",
        "ops.equalDOF(2, 3, 1); ops.equalDOF(3, 4, 1)",
        "ops.rigidDiaphragm(1, 2, 3, 4)",
        "ops.equalDOF(4, 3, 1); ops.equalDOF(3, 2, 1)",
        "ops.equalDOF(2, 4, 1); ops.equalDOF(3, 4, 1)",
        "ops.rigidDiaphragm(1, 2, 3); ops.equalDOF(3, 4, 1)",
    ],
)
def test_tied_posts_sway_as_one(ties):
    model = script(POSTS + ties, (12, 2))
    assert survey(model).modes.periods == approx((2 * np.pi / 3,))
    single = oscillator(2 * np.pi / 3, damping=0, height=1.0)
    ours, expected = (shake(each, burst(), 0.05).peak_drifts for each in (model, single))
    assert ours == approx(expected, rel=1e-3)


@pytest.mark.parametrize("handler", HANDLERS, ids=lambda handler: handler[0])
def test_ties_hold_after_retried_steps_whatever_the_handler(handler):
    ties = "ops.equalDOF(2, 3, 1); ops.equalDOF(2, 4, 1)"
    analysis = ANALYSIS.replace('constraints("Plain")', f"constraints(*{handler})")
    if handler == ("Lagrange",) and ops.version() < "3.8":
        analysis = analysis.replace("ops.analyze(1)", "")  # at which this OpenSees exits
    model = script(POSTS + ties + WEIGHT.replace("-50.0", "-0.001") + analysis, (13, 3))
    # One iteration never suffices, so every step fails before it is crossed.
    ours = shake(model, burst(1.0), 0.05, replace(BRIEF, iterations=1))
    single = shake(oscillator(2 * np.pi / 3, damping=0, height=1.0), burst(1.0), 0.05, BRIEF)
    assert ours.fallbacks > 0.9 * ours.steps
    assert ours.history == approx(single.history, abs=0.01 * single.peak_drifts[0])


def test_a_tie_between_two_nodes_without_elements_holds():
    ties = """
for node in 5, 6:
    ops.node(node, 0.0, 1.0, "-mass", 4.5, 0.0, 0.0)
    ops.fix(node, 0, 1, 1)
for node in 2, 3, 4, 6:
    ops.equalDOF(5, node, 1)
"""
    single = oscillator(4 * np.pi / 3, damping=0, height=1.0)
    ours, expected = (
        shake(m, burst(1.0), 0.05, BRIEF) for m in (script(POSTS + ties, (12, 2)), single)
    )
    assert ours.peak_drifts == approx(expected.peak_drifts, rel=1e-3)


def test_the_ties_inside_a_joint_element_are_refused():
    text = """
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.uniaxialMaterial("Elastic", 1, 1e9)
for node, place in enumerate([(0.0, 0.0), (0.0, 2.9), (0.1, 3.0), (0.0, 3.1), (-0.1, 3.0)], 1):
    ops.node(node, *place)
ops.fix(1, 1, 1, 1)
ops.element("elasticBeamColumn", 1, 1, 2, 10.0, 1e3, 1.0, 1)
ops.element("Joint2D", 2, 2, 3, 4, 5, 6, 1, 0)
ops.mass(4, 1.0, 0.0, 0.0)
"""
    with pytest.raises(InputError, match="node 2 is tied by an element"):
        survey(script(text, (1, 4)))


def test_a_model_wiped_and_built_again_still_gets_its_gravity():
    shake(tower(f"{WEIGHT}{ANALYSIS}ops.wipe()\nbuild()\n{WEIGHT}"), Motion(0.01, np.zeros(9)))
    ops.reactions()
    assert ops.nodeReaction(0, 2) == approx(50)


def test_a_gravity_analysis_that_failed_unnoticed_is_refused():
    with pytest.raises(UnstableError, match="gravity"):
        survey(tower(WEIGHT + ANALYSIS.replace("1e-9, 9", "1e-9, 1")))


def test_a_script_travels_with_its_neighbours_and_data(tmp_path):
    files = {
        "tower.py": f"import openseespy.opensees as ops\n{TOWER}",
        "k.txt": "400",
        "unused.txt": "",
        "main.py": "import tower\nwith open('k.txt') as k:\n    tower.build(float(k.read()))\n"
        "tower.ops.recorder('Node', '-file', 'roof.out', '-node', 2, '-dof', 1, 'disp')",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    model = gather(ScriptOnDisk(tmp_path / "main.py", None, (0, 1, 2), G), BASE)
    assert sorted(model.files) == ["k.txt", "main.py", "tower.py"]
    assert not (tmp_path / "roof.out").exists()
    for name in files:
        (tmp_path / name).unlink()
    assert survey(model).modes.periods[0] == approx(0.1 * np.pi * GOLDEN)


@pytest.mark.parametrize(
    "ending",
    [
        "ops.wipe()",
        "ops.wipe(); ops.wipeAnalysis(); print('done')",
        "import sys\nif __name__ == '__main__':\n    sys.exit(0)",
        f"{ANALYSIS}ops.analysis('Transient')",
    ],
)
def test_a_script_that_tidies_up_after_itself_keeps_its_model(ending):
    assert survey(tower(SOUND + ending)).modes.periods[0] == approx(0.2 * np.pi * GOLDEN)


def test_an_untidy_script_gives_the_same_model_at_every_run(tmp_path):
    folder = tmp_path / "my old models"
    (folder / "parts").mkdir(parents=True)
    (folder / "parts" / "tower.py").write_text(
        "from openseespy.opensees import *\nimport numpy, openseespy.opensees as ops\n"
        f"{TOWER}\nwipe()\nbuild(numpy.loadtxt('parts/k table.csv').item())"
    )
    (folder / "parts" / "k table.csv").write_text("400")
    (folder / "the model.py").write_text(
        "from __future__ import annotations\nimport dataclasses\n"
        "@dataclasses.dataclass\nclass Storey:\n    height: float\n"
        "def main():\n    from parts import tower\n    print('built', Storey(3))"
    )
    on_disk = ScriptOnDisk(folder / "the model.py", "main", (0, 1, 2), G)
    model = gather(on_disk, BASE)
    for _ in range(2):
        assert survey(model).modes.periods[0] == approx(0.1 * np.pi * GOLDEN)
    seen = {digest(model)}
    for name in model.files:
        with (folder / name).open("a") as file:
            file.write("\n# edited")
        seen.add(digest(gather(on_disk, BASE)))
    assert len(seen) == 4


SHAKING = 'ops.timeSeries("Constant", 2)\nops.pattern("UniformExcitation", 2, 1, "-accel", 2)'


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (script("\nheight = storey_height"), "model.py, line 3: NameError.*storey_height"),
        (script("\n\nops.node(1, 0.0"), "model.py, line 4"),
        (script("ops.model('basic', '-ndm', 2)\nops.node(1)"), "model.py, line 3: OpenSeesError"),
        (script(TOWER, function="biuld"), 'Did you mean "build"'),
        (script(TOWER), "leaves no model behind"),
        (script(f"{TOWER}\nbuild()", (0, 7)), "no node 7"),
        (script(f"{TOWER}\nbuild()", (2, 1, 0)), "from the ground up"),
        (script(POSTS, (2, 3, 4)), "from the ground up"),
        (script(f"{TOWER}\nbuild()\nexit()\nprint()", (0, 1, 2)), "line 16: SystemExit"),
        (script(f"{TOWER}\nbuild()\nif True: exit()", (0, 1, 2)), "SystemExit"),
        (tower("for n in 1, 2: ops.mass(n, 0.0, 0.0, 0.0)"), "no mass"),
        (tower(SHAKING), "ground motion of its own"),
        (tower(WEIGHT.replace("0.0, -50.0", "50.0, 0.0")), "Remove its pushover"),
        (tower(f'{WEIGHT}ops.loadConst("-time", 0.0)'), "never applies load pattern 1"),
        (tower(ANALYSIS + WEIGHT), "never applies load pattern 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_script_is_explained(model, message):
    with pytest.raises(InputError, match=message):
        survey(model)


def test_an_unknown_variable_is_explained():
    with pytest.raises(InputError, match=r'no variable "storys"\. Did you mean "storeys"'):
        survey(script(TOWER, (0, 1, 2), "build"), Realization({"storys": 2.0}))


def test_variables_are_never_lost_on_a_script_with_no_function():
    with pytest.raises(InputError, match=r"model\.function"):
        survey(tower(), Realization({"k": 400.0}))
