"""Spectra against PEER's published ones, and the other measures against closed forms."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from orchestrator.errors import InputError
from orchestrator.motions import Modes, Record, parse_measure, spectrum

G = 980.665  # cm/s2
MODES = Modes((1.0, 0.3, 0.15), (0.8, 0.12, 0.05), (1.3, -0.4, 0.1))
OMEGA = 2 * math.pi
# Ten cycles of a cosine of 0.3 g: v = V sin(wt), and d = D (1 - cos(wt)).
COSINE = Record("cosine", 0.001, 0.3 * np.cos(OMEGA * np.arange(10001) * 0.001))
V, D = 0.3 * G / OMEGA, 0.3 * G / OMEGA**2
# A sudden, steady 0.3 g: every oscillator overshoots it by the same share.
STEP = Record("step", 0.001, np.full(6001, 0.3))


def overshoot(damping=0.05):
    return 0.3 * (1 + math.exp(-math.pi * damping / math.sqrt(1 - damping**2)))


def published(shared, name):
    headings, *rows = (shared / "data/spectra" / name).read_text().splitlines()
    columns = np.array([row.split(",") for row in rows], dtype=float).T
    return columns[0], dict(zip(headings.split(",")[1:], columns[1:], strict=True))


def test_spectra_are_within_one_percent_of_peers(shared, formats, load):
    periods, columns = published(shared, "peer_psa_5pct.csv")
    assert len(columns) == 9
    for file, expected in columns.items():
        [record] = load(formats / "peer_at2_nga_west2" / file, include_verticals=True)
        if "ABBAR--L" in file:
            # PEER cut this record to the length of its partner.
            record = replace(record, acceleration=record.acceleration[:2300])
        assert spectrum(record, periods) == pytest.approx(expected, rel=0.01), file


def test_rotd50_is_within_one_percent_of_peers(shared, formats, load):
    periods, columns = published(shared, "peer_rotd50_RSN8883.csv")
    record, _ = load(formats / "peer_at2_nga_west2/RSN8883*")
    for percent, expected in zip((2, 5), columns.values(), strict=True):
        values = [parse_measure(f"RotD50({period}, {percent}%)").of(record) for period in periods]
        assert values == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("text", "record", "unit", "expected"),
    [
        ("PGA", COSINE, "g", 0.3),
        ("PGV", COSINE, "cm/s", V),
        ("PGD", COSINE, "cm", 2 * D),
        ("ARMS", COSINE, "g", 0.3 / 2**0.5),
        ("VRMS", COSINE, "cm/s", V / 2**0.5),
        ("DRMS", COSINE, "cm", D * 1.5**0.5),
        ("SED", COSINE, "cm2/s", V**2 * 5),
        ("CAV", COSINE, "m/s", 0.3 * 9.80665 * 10 * 2 / math.pi),
        ("IA", COSINE, "m/s", math.pi / (2 * 9.80665) * (0.3 * 9.80665) ** 2 * 5),
        ("D5-95", COSINE, "s", 9.0),
        ("D5-75", STEP, "s", 4.2),
        ("SA(0.7)", STEP, "g", overshoot()),
        ("SA(0.7, 0%)", STEP, "g", 0.6),
        ("SA(0.7, damping=0.3)", STEP, "g", overshoot(0.3)),
        ("SV(T1)", STEP, "cm/s", overshoot() * G / OMEGA),
        ("SD(2T1, 2%)", STEP, "cm", overshoot(0.02) * G * 4 / OMEGA**2),
        ("ASI", STEP, "g s", overshoot() * 0.4),
        ("VSI(20%)", STEP, "cm", overshoot(0.2) * G / OMEGA * (2.5**2 - 0.1**2) / 2),
        ("DSI", STEP, "cm s", overshoot() * G / OMEGA**2 * (5**3 - 2**3) / 3),
    ],
)
def test_closed_forms(text, record, unit, expected):
    measure = parse_measure(text)
    assert (measure.of(record, MODES), measure.unit) == (pytest.approx(expected, rel=1e-4), unit)


def test_means_of_peers_spectral_values(shared, formats, load):
    periods, columns = published(shared, "peer_psa_5pct.csv")
    record, _ = load(formats / "peer_at2_nga_west2/RSN174*")
    own, partners = (columns[f"{one.name}.AT2"] for one in (record, record.partner))
    a, b, c = np.interp(MODES.periods, periods, own)
    expected = {
        "SA(T1,T2)": a ** (0.8 / 0.92) * b ** (0.12 / 0.92),
        "SA(T1,T2,T3)": (a**0.8 * b**0.12 * c**0.05) ** (1 / 0.97),
        "AvgSA(1.0, T2, 0.15)": (a * b * c) ** (1 / 3),
        "AvgSA(0.2T1, 3T1)": np.exp(
            np.interp(np.arange(0.2, 3, 0.01), periods, np.log(own)).mean()
        ),
        "GeoMean(T1)": (a * np.interp(1.0, periods, partners)) ** 0.5,
    }
    for text, value in expected.items():
        assert parse_measure(text).of(record, MODES) == pytest.approx(value, rel=0.01), text


def test_rotd50_of_motion_along_a_line_with_a_shorter_partner():
    partner = Record("b", 0.01, np.array([0.0, 0.0]))
    record = Record("a", 0.01, np.array([0.0, 0.1, 0.4]), partner=partner)
    assert parse_measure("RotD50(PGA)").of(record) == pytest.approx(0.4 / 2**0.5)


@pytest.mark.parametrize(
    "text",
    [
        "SA(T1,T2)",
        "SV(1)",
        "PGD",
        "ASI",
        "VRMS",
        "SED",
        "CAV",
        "IA",
        "D5-95",
        "GM(IA)",
        "RotD50(1)",
    ],
)
def test_exponent_is_how_the_measure_grows(shaking, text):
    def scaled(factor):
        partner = Record("b", 0.01, factor * shaking(1))
        return Record("a", 0.01, factor * shaking(0), partner=partner)

    measure = pickle.loads(pickle.dumps(parse_measure(text)))
    ratio = measure.of(scaled(3), MODES) / measure.of(scaled(1), MODES)
    assert ratio == pytest.approx(3**measure.exponent)


def test_spellings_are_one_measure_under_the_name_asked_for():
    assert parse_measure("Sa( 1.0 s, 5% )") == parse_measure("SA(1)") != parse_measure("SA(1, 2%)")
    assert parse_measure("sa(t1)").name == "sa(t1)"
    assert parse_measure("sa(t1)").needs_modes and not parse_measure("SA(1)").needs_modes


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        *((text, "SA(1.0)") for text in ("SA", "SA()", "SA(-1)", "SA(0)", "SA(0,94)", "SA(1")),
        *((text, "SA(1.0, 2%)") for text in ("SA(1.0, 0.02)", "SA(nan)", "SA(T0)", "SA(1 2%)")),
        ("SA(1, damping=5)", "damping=0.05"),
        ("PGAA", '"PGA"'),
        ("PGA(1.0)", "PGA alone"),
        ("AvgSA(1.0)", "range"),
        ("RotD50(CAV)", "GeoMean"),
        ("RotD50", "RotD50(1.0)"),
        ("D95-5", "D5-95"),
        ("", "Choose from"),
    ],
)
def test_malformed_measures(text, remedy):
    with pytest.raises(InputError) as error:
        parse_measure(text)
    assert f'"{text}"' in str(error.value) and remedy in str(error.value)


@pytest.mark.parametrize(
    ("text", "modes", "cause"),
    [
        ("SA(T1)", None, "period of mode 1"),
        ("SA(T4)", MODES, "period of mode 4"),
        ("SA(T1,T2)", Modes((1.0, 0.3), (), ()), "effective masses"),
        ("RotD50(1.0)", None, "step has no partner"),
    ],
)
def test_what_a_measure_lacks(text, modes, cause):
    with pytest.raises(InputError, match=cause):
        parse_measure(text).of(STEP, modes)


def test_spectrum_limits():
    assert spectrum(COSINE, [0])[0] == 0.3
    for period, damping in ((-1, 0.05), (math.nan, 0.05), (1, 5)):
        with pytest.raises(InputError):
            spectrum(COSINE, [period], damping)
