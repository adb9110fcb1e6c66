import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.reporting.browser import Browser
from tests.studies import Study, wait_until

ROOT = Path(__file__).parent.parent


def unavailable(reason):
    """Skip on a developer's machine, but fail in CI, where nothing may go untested."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        unavailable("the reference data in ../shared is absent")
    return folder


@pytest.fixture
def study(tmp_path):
    made = Study(tmp_path)
    yield made
    made.stop_processes()


@pytest.fixture
def chromium(tmp_path):
    if not shutil.which("chromium"):
        if os.geteuid() != 0:
            unavailable("Chromium is absent, and installing it needs root")
        # The tests of Slurm may be installing theirs at the same moment.
        install = "apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends"
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(
            f"apt-get update -qq; {install} chromium", shell=True, env=quiet, check=False
        )
    if not (program := shutil.which("chromium")):
        unavailable("Chromium could not be installed")
    browser = Browser(program, tmp_path / "profile")
    yield browser
    browser.close()


@pytest.fixture(scope="session")
def slurm_configuration():
    if os.geteuid() != 0:
        unavailable("installing and starting Slurm needs root")
    command = [ROOT / "tests" / "with-slurm", "sh", "-c", "echo ready $SLURM_CONF; read _"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as run:
        ready = next((line for line in run.stdout if line.startswith("ready ")), None)
        if not ready:
            unavailable("Slurm could not be started")
        yield ready.split()[1]


@pytest.fixture
def slurm(slurm_configuration, monkeypatch):
    """A private Slurm of two nodes. Gives the jobs in its queue, and cancels any left over."""
    monkeypatch.setenv("SLURM_CONF", slurm_configuration)

    def queue():
        listing = subprocess.check_output(["squeue", "-h", "-o", "%i %j %T"], text=True)
        return [line.split() for line in listing.splitlines()]

    yield queue
    for job, *_ in queue():
        subprocess.run(["scancel", job], check=False)
    wait_until(lambda: not queue())
