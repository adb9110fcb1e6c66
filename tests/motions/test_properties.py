"""Any record survives any ordinary saving, and no damage gives an error that is not ours."""

import contextlib
import random

import numpy as np
import pytest

from orchestrator.errors import InputError

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250", "cp1251"]
TITLES = ["Düzce 1999, Bolu station", "# Землетрясение", "1940 El Centro", "Exported 2024-03-01"]
IN_G = {"g": 1, "m/s2": 9.80665, "cm/s^2": 980.665, "gal": 980.665, "in/s/s": 9.80665 / 0.0254}
SCRAPS = [b"", b"\n", b",", b";", b'"', b".", b"-", b"0", b"E", b"nan", b"\0", b"\xff", b" ", b"{"]
SCRAPS += [b"9" * 400, b"1e308", b"[", b"null", b":", b"=", b"true"]


def saved(choose, values, dt, unit):
    """The text of a record, and the options that it then needs."""
    layout = choose(["time", "column", "rows", "at2"])
    separator = choose([" ", "   ", "\t", ";", ",", ", "])
    mark, quote = choose(".,"), choose(["", "", '"'])
    quote = '"' if mark == "," and "," in separator else quote
    form, letter = choose(["{:.5f}", "{:.7E}", "{:+.7e}", "{:.9g}"]), choose("ED")
    if layout == "time":
        rows = list(zip(dt * np.arange(len(values)), values, strict=True))
    else:
        width = 1 if layout == "column" else choose([2, 3, 5, 8, 10])
        rows = [values[start : start + width] for start in range(0, len(values), width)]

    def cell(value):
        return quote + form.format(value).replace("E", letter).replace(".", mark) + quote

    lines = [separator.join(map(cell, row)) for row in rows]
    if separator == " " and not quote and form != "{:.9g}" and choose([True, False]):
        lines = [line.replace(" -", "-") for line in lines]
    for _ in range(choose([0, 3])):
        lines.insert(choose(range(len(lines))), choose(["", "  ", separator * 2]))
    titles = [choose(TITLES) for _ in range(choose([0, 1, 2]))]
    if layout != "at2":
        return titles + lines, {"units": unit, "dt": None if layout == "time" else dt}
    counts = choose([f"NPTS= {len(values)}, DT= {dt} SEC", f"{len(values)} {dt} NPTS, DT"])
    case = choose([str.upper, str.lower])
    return [*titles, case(f"Acceleration in units of {unit}"), case(counts), *lines], {}


@pytest.mark.parametrize("seed", range(8))
def test_any_record_survives_any_ordinary_saving(load, write, shaking, seed):
    choose = random.Random(seed).choice
    for _ in range(50):
        unit, dt = choose(list(IN_G)), choose([0.0025, 0.004, 0.005, 0.01, 0.02])
        values = (shaking(choose(range(10**6)), choose(range(150, 400))) * IN_G[unit]).round(5)
        values[: choose([0, 0, 1, 30])] = 0
        lines, options = saved(choose, values, dt, unit)
        end = choose(["\n", "\r\n", "\r", "\r\r\n"])
        content = (end.join(lines) + end * choose([0, 1, 3])).encode(choose(ENCODINGS), "replace")
        [record] = load(write(choose(["a.txt", "A.CSV", "a.AT2", "a"]), content), **options)
        assert record.dt == dt, lines[:5]
        np.testing.assert_allclose(
            record.acceleration, values / IN_G[unit], 1e-9, 0, True, lines[:5]
        )


def mutated(content, generator):
    for _ in range(generator.choice([1, 1, 3])):
        reach = min(generator.choice([400, 5000, len(content)]), len(content))
        start = generator.randrange(reach + 1)
        end = start + generator.choice([0, 1, 1, 5, 80, 1000, len(content)])
        content = content[:start] + generator.choice(SCRAPS) + content[end:]
    return content


def assert_record_or_own_error(load, path):
    with contextlib.suppress(InputError):
        for record in load(path, dt=0.01, units="g", include_verticals=True):
            assert np.isfinite(record.acceleration).all()
            assert len(record.acceleration) > 1 and 0 < record.dt < 1


@pytest.mark.filterwarnings("error")
def test_a_mutated_real_file(formats, load, write):
    generator = random.Random(1)
    for folder in sorted(path for path in formats.iterdir() if path.is_dir()):
        files = [path for path in folder.iterdir() if path.suffix != ".md"]
        content = min(files, key=lambda path: (path.stat().st_size, path.name)).read_bytes()
        for _ in range(12):
            assert_record_or_own_error(load, write("mutant", mutated(content, generator)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("m.csv", "file,scale,stripes,component,units,hanging_wall\na.AT2,1.5,0.5 1,90,g,yes\n"),
        ("m.toml", 'dt = 0.01\n[[records]]\nfile = "a.AT2"\nscale = 2\nstripes = [0.5]\n'),
        ("m.json", '{"dT": 0.01, "numPoints": 3, "units": "g", "accel_data": [0, 0.1, 0.2]}'),
        ("m.txt", "time,NS (g),UP (g)\n0,0.1,0.2\n0.01,-0.1,0.1\n0.02,0.3,0.4\n"),
    ],
)
def test_a_mutated_small_file(load, write, at2, name, content):
    generator = random.Random(2)
    assert load(at2("a.AT2"), write(name, content))
    for _ in range(150):
        assert_record_or_own_error(load, write(name, mutated(content.encode(), generator)))
