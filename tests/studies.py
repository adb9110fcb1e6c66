"""Small campaigns on an oscillator, whose script can be told to misbehave."""

import contextlib
import json
import subprocess
import sys
import textwrap
import time

import h5py
import numpy as np
import psutil

import orchestrator

G, HEIGHT, PERIOD, DAMPING, DT = 9.81, 3.0, 1.0, 0.05, 0.01

MODEL = """\
import math, os, signal, sys, time
import openseespy.opensees as ops


def build(strength={strength}, ticket=1.0):
    # The driver's own trial builds have the median ticket; runs have sampled ones.
    if ticket != 1.0:
        with open({diary!r}, "a") as diary:
            print(os.getpid(), ticket, time.time(), file=diary)
{fault}
    omega = 2 * math.pi / {period}
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, {height})
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, 1)
    ops.mass(2, 1.0, 0.0, 0.0)
    ops.uniaxialMaterial("Steel01", 1, strength, omega**2, 0.02)
    ops.element("twoNodeLink", 1, 1, 2, "-mat", 1, "-dir", 2)
    ops.rayleigh(2 * {damping} * omega, 0.0, 0.0, 0.0)
"""

TICKETS = {"method": "monte-carlo", "variables": {"ticket": {"cov": 0.5}}}


def shaking(seed, seconds=4.0):
    rng = np.random.default_rng(seed)
    steps = round(seconds / DT)
    noise = np.convolve(rng.standard_normal(steps), np.hanning(rng.integers(9, 40)), "same")
    motion = noise * np.hanning(steps)
    return np.round(motion / np.abs(motion).max() * rng.uniform(0.2, 0.9), 6)


def write_at2(path, acceleration):
    head = "PEER NGA STRONG MOTION DATABASE RECORD\nSynthetic, 1/1/2000, Nowhere, 0\n"
    head += "ACCELERATION TIME SERIES IN UNITS OF G\n"
    head += f"NPTS= {len(acceleration)}, DT= {DT} SEC\n"
    path.write_text(head + "".join(f"{value:15.7E}\n" for value in acceleration))


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {as_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def datasets(path):
    """Everything in a results file that should not depend on where or how it was run."""
    found = {}

    def note(name, item):
        if isinstance(item, h5py.Dataset) and name != "runs/seconds":
            values = item[()]
            found[name] = values.tolist() if values.dtype == object else values.tobytes()

    with h5py.File(path) as root:
        root.visititems(note)
    return found


class Study:
    def __init__(self, parent):
        self.folder = parent / "the study's $folder"
        self.campaign = self.folder / "campaign.toml"
        self.out = self.folder / "campaign-results"
        self.results = self.out / "results.h5"
        self.diary_file = parent / "diary"
        self.processes = []
        self.tables = {
            "model": {"script": "model.py", "function": "build", "floor_nodes": [1, 2], "g": G},
            "records": {"use": "records"},
            "analysis": {"method": "cloud"},
        }
        (self.folder / "records").mkdir(parents=True)
        self.model()
        self.records(4)
        self.set()

    def model(self, fault="pass", strength=1e9):
        text = MODEL.format(
            fault=textwrap.indent(textwrap.dedent(fault), " " * 8),
            diary=str(self.diary_file),
            strength=strength,
            period=PERIOD,
            height=HEIGHT,
            damping=DAMPING,
        )
        (self.folder / "model.py").write_text(text)

    def records(self, count):
        for seed in range(count):
            write_at2(self.folder / "records" / f"r{seed:02d}.AT2", shaking(seed))

    def set(self, **tables):
        self.tables.update(tables)
        # Only the tests of the report pay for one.
        self.tables["output"] = {"report": False} | self.tables.get("output", {})
        lines = (f"{name} = {as_toml(table)}\n" for name, table in self.tables.items())
        self.campaign.write_text("".join(lines))

    def run(self, **options):
        where = {} if {"client", "scheduler", "cluster"} & options.keys() else {"workers": 0}
        return orchestrator.run(self.campaign, **{"progress": False, **where, **options})

    def serial_answer(self):
        self.run(out=self.folder / "serial")
        return datasets(self.folder / "serial" / "results.h5")

    def start(self, *arguments, **options):
        return self.spawn([sys.executable, "-m", "orchestrator", *arguments], **options)

    def spawn(self, command, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen(
            [str(word) for word in command],
            **{"cwd": self.folder, "start_new_session": True, **pipes, **options},
        )
        self.processes.append(process)
        return process

    def command(self, *arguments, **options):
        process = self.start(*arguments, **options)
        output, messages = process.communicate(timeout=300)
        assert "Traceback" not in messages, messages
        return subprocess.CompletedProcess(arguments, process.returncode, output, messages)

    def stored(self):
        try:
            return orchestrator.status(self.out).runs.total
        except orchestrator.InputError:
            return 0

    def diary(self):
        """The process, ticket and time of each run that was started."""
        lines = self.diary_file.read_text().splitlines() if self.diary_file.exists() else []
        return [(int(pid), float(t), float(at)) for pid, t, at in map(str.split, lines)]

    def column(self, name):
        with h5py.File(self.results) as root:
            item = root[name if name in root else f"runs/{name}"]
            return item.asstr()[()] if item.dtype == object else item[()]

    def stop_processes(self):
        for process in self.processes:
            process.kill()
            with contextlib.suppress(subprocess.TimeoutExpired, ValueError):
                process.communicate(timeout=5)
