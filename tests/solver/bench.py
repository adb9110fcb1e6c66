"""Motions, models and a pushover for testing the solver in this process."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from orchestrator.solver import analysis
from orchestrator.solver.opensees import ops
from orchestrator.solver.presets import CAUTIOUS
from orchestrator.solver.run import Motion, Realization, Run
from orchestrator.solver.script import Script
from orchestrator.solver.script_files import Workspace

G = 9.80665
BASE = Realization()
BRIEF = replace(CAUTIOUS, free_periods=1)


def burst(seconds=4.0, dt=0.01):
    """A broad band of sines under a smooth envelope, with a peak of 1 g."""
    time = np.arange(0, seconds, dt)
    waves = sum(np.sin(2 * np.pi * hertz * time + hertz**2) for hertz in (0.6, 1.1, 1.9, 3.1, 5.3))
    samples = waves * np.sin(np.pi * time / seconds) ** 2
    return Motion(dt, samples / np.abs(samples).max())


def shake(model, motion, scale=1.0, settings=CAUTIOUS, collapse=0.1, realization=BASE, keep=1):
    with tempfile.TemporaryDirectory() as folder:
        run = Run(model, realization, motion, scale, collapse, settings, keep)
        return analysis.analyse(run, Workspace(Path(folder) / "script"))


def survey(model, realization=BASE):
    with tempfile.TemporaryDirectory() as folder:
        return analysis.survey(model, realization, Workspace(Path(folder) / "script"))


def script(text, floor_nodes=(1, 2), function=None, g=G):
    source = f"import openseespy.opensees as ops\n{text}"
    return Script("model.py", {"model.py": source.encode()}, function, floor_nodes, g)


def oscillator(period=1.0, damping=0.05, strength=1e9, height=10.0, more="", g=G):
    """A unit mass on an elastic-plastic spring, as a user would script it."""
    omega = 2 * np.pi / period
    text = f"""
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.node(1, 0.0, 0.0)
ops.node(2, 0.0, {height}, "-mass", 1.0, 0.0, 0.0)
ops.fix(1, 1, 1, 1)
ops.fix(2, 0, 1, 1)
ops.uniaxialMaterial("ElasticPP", 1, {omega**2}, {strength / omega**2})
ops.element("twoNodeLink", 1, 1, 2, "-mat", 1, "-dir", 2)
ops.rayleigh({2 * damping * omega}, 0.0, 0.0, 0.0)
"""
    return script(text + more, g=g)


def push(shares, node, distance, steps):
    """Load the standing model in direction 1. Yields displacement and total force, step by step."""
    ops.timeSeries("Linear", 900)
    ops.pattern("Plain", 900, 900)
    for loaded, share in shares.items():
        ops.load(loaded, share / sum(shares.values()), 0.0, 0.0)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-7, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("DisplacementControl", node, 1, distance / steps)
    ops.analysis("Static")
    for _ in range(steps):
        assert ops.analyze(1) == 0
        yield ops.nodeDisp(node, 1), ops.getLoadFactor(900)
