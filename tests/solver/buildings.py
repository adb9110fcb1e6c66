"""A 3D building and stick models as users script them, with their matrices worked by hand."""

from dataclasses import replace

import numpy as np
from scipy import signal

from orchestrator.solver.run import Motion
from tests.solver.bench import burst, script

HANDLERS = [("Plain",), ("Lagrange",), ("Transformation",), ("Penalty", 1e12, 1e12), ("Auto",)]
G_INCH = 386.09
HEIGHT, MASS, POLAR, ON_MASS = 144.0, 0.5, 9000.0, 0.8
# Plan position, and stiffness in kip/in along the two horizontal axes.
ECCENTRIC = [(-120, -90, 20, 35), (120, -90, 20, 60), (120, 90, 32, 60), (-120, 90, 32, 35)]
SQUARE = [(x, y, 25, 25) for x, y, _, _ in ECCENTRIC]

# Columns that only shear, under rigid floors. `springs` puts each on a stiff spring of its own.
BUILDING = """
ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 6)
def placed(a, b, up):
    return [a, b, up] if UP == 3 else [a, up, b]
ops.geomTransf("Linear", 1, *placed(0.0, 1.0, 0.0))
ops.uniaxialMaterial("Elastic", 1, 1e12)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for floor in range(STOREYS + 1):
    centre = 100 * floor + 99
    ops.node(centre, *placed(0.0, 0.0, HEIGHT * floor))
    ops.fix(centre, *(placed(0, 0, 1) + placed(1, 1, 0) if floor else [1] * 6))
    ops.mass(centre, *placed(MASS, MASS, 0.0), *placed(0.0, 0.0, POLAR))
    for number, (a, b, along_a, along_b) in enumerate(COLUMNS, 1):
        node = top = 100 * floor + number
        ops.node(node, *placed(float(a), float(b), HEIGHT * floor))
        ops.fix(node, *([0, 0, 0] + placed(1, 1, 0) if floor else [1] * 6))
        if floor:
            ops.rigidDiaphragm(UP, centre, node)
            if SPRINGS:
                top = node + 50
                ops.node(top, *ops.nodeCoord(node))
                ops.equalDOF(node, top, 1, 2, 3, 3 + UP)
                bending = [way for way in (4, 5, 6) if way != 3 + UP]
                ops.element("zeroLength", top, node, top, "-mat", 1, 1, "-dir", *bending)
            inertias = [k * HEIGHT**3 / 12 / 29000 for k in (along_b, along_a)]
            section = 100.0, 29000.0, 11000.0, 1e-6, *inertias
            ops.element("elasticBeamColumn", node, node - 100, top, *section, 1)
            ops.load(node, *placed(0.0, 0.0, -MASS * 386.09 / len(COLUMNS)), 0.0, 0.0, 0.0)
ops.constraints(*HANDLER)
ops.numberer("RCM")
ops.system("UmfPack")
ops.test("NormDispIncr", 1e-6, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.5)
ops.analysis("Static")
ops.analyze(2)
ops.rayleigh(ON_MASS, 0.0, 0.0, 0.0)
"""


def building(columns=ECCENTRIC, up=3, handler=("Transformation",), springs=False, storeys=2):
    given = {"COLUMNS": columns, "UP": up, "HANDLER": handler, "SPRINGS": springs}
    given |= {"STOREYS": storeys, "HEIGHT": HEIGHT, "MASS": MASS, "POLAR": POLAR}
    given |= {"ON_MASS": ON_MASS}
    text = "".join(f"{name} = {value!r}\n" for name, value in given.items()) + BUILDING
    return script(text, tuple(100 * floor + 99 for floor in range(storeys + 1)), g=G_INCH)


def chain(storeys):
    """The stiffness of unit springs in series."""
    across = np.eye(storeys) - np.eye(storeys, k=-1)
    return across.T @ across


def matrices(columns=ECCENTRIC, storeys=2):
    """Mass and stiffness: the floors along one axis, along the other, and in torsion."""
    storey = sum(
        ka * np.outer([1, 0, -b], [1, 0, -b]) + kb * np.outer([0, 1, a], [0, 1, a])
        for a, b, ka, kb in columns
    )
    return np.kron(np.diag([MASS, MASS, POLAR]), np.eye(storeys)), np.kron(storey, chain(storeys))


def pair(seconds=2.0):
    first = burst(seconds)
    return Motion(first.dt, first.horizontal, transverse=-0.6 * first.horizontal[::-1])


def exact(mass, stiffness, motion, times, storeys=2):
    """Steps by dofs: displacements in inches, and absolute accelerations in g."""
    size = len(mass)
    components = [each for each in (motion.horizontal, motion.transverse) if each is not None]
    recorded = np.arange(len(components[0])) * motion.dt
    ground = np.column_stack([np.interp(times, recorded, each, right=0) for each in components])
    restoring = np.hstack([-np.linalg.solve(mass, stiffness), -ON_MASS * np.eye(size)])
    influence = np.eye(size // storeys, len(components)).repeat(storeys, axis=0)
    dynamics = np.vstack([np.eye(size, 2 * size, size), restoring])
    forcing = np.vstack([0 * influence, -G_INCH * influence])
    output = np.vstack([np.eye(size, 2 * size), restoring / G_INCH])
    system = dynamics, forcing, output, 0 * forcing
    return np.hsplit(signal.lsim(system, ground.squeeze(), times)[1], 2)


def stick(dimensions, up=None, material='"Elastic", 1, 100.0'):
    """Two storeys on springs. With no axis `up`, its nodes coincide."""
    text = f"""
ops.model("basic", "-ndm", {dimensions}, "-ndf", {dimensions})
ops.uniaxialMaterial({material})
axes = range(1, {dimensions} + 1)
sways = [axis for axis in axes if axis != {up or dimensions}] or [1]
for node in 0, 1, 2:
    ops.node(node, *({HEIGHT} * node * (axis == {up}) for axis in axes))
    ops.fix(node, *(int(node == 0 or axis not in sways) for axis in axes))
    ops.mass(node, *[{MASS} * bool(node)] * {dimensions})
    if node:
        ops.element("zeroLength", node, node - 1, node, "-mat", *[1] * len(sways), "-dir", *sways)
ops.rayleigh({ON_MASS}, 0.0, 0.0, 0.0)
"""
    model = script(text, (0, 1, 2), g=G_INCH)
    return model if up else replace(model, storey_heights=(HEIGHT, HEIGHT))
