import numpy as np
import pytest

from orchestrator.errors import InputError
from orchestrator.motions import load_records


@pytest.fixture
def formats(shared):
    return shared / "data" / "formats"


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def load(tmp_path, warnings):
    def load(*sources, **options):
        return load_records(list(map(str, sources)), tmp_path, warn=warnings.append, **options)

    return load


@pytest.fixture
def refusal(load):
    def refusal(*sources, **options):
        with pytest.raises(InputError) as error:
            load(*sources, **options)
        return str(error.value)

    return refusal


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def shaking():
    def shaking(seed=0, count=400):
        """Smoothed noise, in g to five decimals."""
        noise = np.random.default_rng(seed).normal(0, 0.2, count + 6)
        return np.convolve(noise, np.hanning(7) / 3, "valid").round(5)

    return shaking


@pytest.fixture
def at2(write, shaking):
    def at2(name, component="090", seed=0, station="Hilltop", dt=0.01):
        values = shaking(seed)
        title = (
            f"PEER NGA STRONG MOTION DATABASE RECORD\nMadeup-01, 1/2/2003, {station}, {component}\n"
            f"ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=    400, DT=   {dt} SEC\n"
        )
        rows = ("".join(f"{value:15.7E}" for value in row) for row in values.reshape(-1, 5))
        return write(name, title + "\n".join(rows) + "\n")

    return at2
