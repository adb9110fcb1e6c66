"""Real files of each format against their known answers."""

import csv
import json
import re

import numpy as np
import pytest

AGENCY_FILES = [
    "afad/20170720223109_4819.txt",
    "afad/20230206011734_4615_mp_RawAcc_E.asc",
    "cosmos/Cosmos12TimeSeriesTest.v1",
    "csmip_v2/ce36456p_CE36456.V2",
    "esm_itaca/16882_H1.cor.acc",
    "geonet_v2a/20161113_110259_WTMC_20.V2A",
    "knet_kiknet/AOM0081801241951.NS",
    "peer_at2_nga_west1/NIS090.AT2",
    "peer_at2_smdb/ANLA196.AT2",
    "taiwan_cwb/2-EGF.dat",
    "usgs_smc/0111a.smc",
]


def test_every_file_matches_its_known_answers(formats, load, write, warnings):
    with (formats / "expected.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["source_unit"] != "velocity"]
    assert len(rows) > 50
    for file in dict.fromkeys(row["file"] for row in rows):
        expected = [row for row in rows if row["file"] == file]
        options = {"include_verticals": True}
        if file.startswith("plain_text"):
            options["units"] = expected[0]["source_unit"]
        if "dt and unit are not in the file" in expected[0]["note"]:
            options["dt"] = float(expected[0]["dt_s"])
        # Under a name that says nothing, so that only the content can be the guide.
        records = load(write("record", (formats / file).read_bytes()), **options)
        for record, row in zip(records, expected, strict=True):
            assert len(record.acceleration) == int(row["npts"]), file
            assert record.dt == float(row["dt_s"]), file
            assert np.abs(record.acceleration).max() == pytest.approx(float(row["pga_g"]), 5e-6)
            assert record.is_vertical == (row["orientation"] == "vertical"), file
            if len(expected) > 1:
                assert record.name == f"record:{row['component'].split()[0]}"
        assert bool(warnings) == file.startswith("simcenter"), (file, warnings)
        warnings.clear()


def test_channels_of_one_file_are_linked(formats, load):
    first, second = load(formats / "csmip_v2/ce36456p_CE36456.V2")
    assert (first.partner.name, second.partner.name) == (second.name, first.name)
    assert first.vertical.name == second.vertical.name == "ce36456p_CE36456:UP"


@pytest.mark.parametrize(
    ("file", "label", "others"),
    [
        ("knet_kiknet/AOM0081801241951.NS", "N-S", ("E-W", "U-D")),
        ("afad/20230206011734_4615_mp_RawAcc_E.asc", "HNE", ("HNN", "HNZ")),
        ("esm_itaca/16882_H1.cor.acc", ": NS", (": WE", ": UP")),
        ("usgs_smc/0111a.smc", "=    360", ("=    270", "=     up")),
        ("cosmos/Cosmos12TimeSeriesTest.v1", "340 deg", (" 70 deg", "Up")),
        ("peer_at2_nga_west1/NIS090.AT2", ", 090", (", 000", ", DWN")),
    ],
)
def test_files_of_one_station_are_linked(formats, load, write, file, label, others):
    text = (formats / file).read_text(encoding="utf-8")
    for name, component in zip(("one", "two", "three"), (label, *others), strict=True):
        write(name, text.replace(label, component))
    one, two = load("one", "two", "three")
    assert (one.partner.name, two.partner.name, one.vertical.name) == ("two", "one", "three")


def test_kik_net_keeps_borehole_and_surface_apart(formats, load, write, warnings):
    text = (formats / "knet_kiknet/AICH040010061330.EW2").read_text()
    write("A.EW2", text)
    write("A.NS1", re.sub(r"(Dir\. +)5", r"\g<1>1", text))
    assert [(r.name, r.partner) for r in load("A.*")] == [("A.EW2", None), ("A.NS1", None)]
    assert any("A.NS1" in warning and "borehole" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("file", "options", "count", "peak"),
    [
        ("ARL360.at2", {}, 2000, 0.308057),
        ("RSN1632_UPLAND_CLJ090.AT2", {}, 2000, 0.233035),
        ("RSN12806_14118096_N5435090.AT2", {"dt": 0.005, "units": "g"}, 7358, 0.0458927),
        ("ElCentroNS.txt", {"dt": 0.02, "units": "g"}, 1552, 0.31882),
        ("ARL360.g3", {"dt": 0.02, "units": "g"}, 1559, 0.31882),
    ],
)
def test_damaged_files(formats, load, refusal, file, options, count, peak):
    [record] = load(formats / "damaged" / file, **options)
    assert len(record.acceleration) == count
    assert np.abs(record.acceleration).max() == pytest.approx(peak, 5e-6)
    if options:
        assert re.search(f"{file}.*time step or unit.*--dt", refusal(formats / "damaged" / file))


@pytest.mark.parametrize("file", AGENCY_FILES)
def test_a_file_cut_short_is_refused(formats, refusal, write, file):
    lines = (formats / file).read_bytes().splitlines(keepends=True)
    for kept in (len(lines) - 3, len(lines) // 2):
        assert re.search("part: .*cut short", refusal(write("part", b"".join(lines[:kept]))))


@pytest.mark.parametrize("file", ["knet_kiknet/AOM0081801241951.NS", "peer_at2_smdb/ANLA196.AT2"])
def test_a_cut_inside_the_last_number_is_refused(formats, refusal, write, file):
    content = (formats / file).read_bytes().rstrip()[:-1]
    assert "only part of a number" in refusal(write("part", content))


@pytest.mark.parametrize("file", AGENCY_FILES)
def test_saving_an_agency_file_again_changes_nothing(formats, load, write, file):
    clean = load(formats / file, include_verticals=True)
    lines = (formats / file).read_bytes().decode("latin-1").splitlines()
    savings = [
        "\r".join(["Copied for the bridge study", "", *lines]).encode("utf-16"),
        "\r\n\r\n".join(re.sub(r"\.(?=\d)", ",", line) for line in lines).encode("utf-8-sig"),
        "\n".join(f'"{line}",,' for line in lines).encode("latin-1"),
        "\n".join(re.sub(" +", "\t", line.lower().strip()) for line in lines).encode("utf-16-be"),
    ]
    for number, content in enumerate(savings):
        saved = load(write(f"saved{number}", content), include_verticals=True)
        for one, other in zip(clean, saved, strict=True):
            assert (one.dt, one.is_vertical) == (other.dt, other.is_vertical)
            np.testing.assert_array_equal(one.acceleration, other.acceleration)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("peer_at2_nga_west1/NIS090.AT2", "ACCELERATION TIME", "VELOCITY TIME"),
        ("afad/20230206011734_4615_mp_RawAcc_E.asc", "TYPE: Acceleration", "TYPE: Velocity"),
        ("esm_itaca/16882_H1.cor.acc", "Accelaration time", "Velocity time"),
        ("usgs_smc/0111a.smc", "2 CORRECTED ACCELEROGRAM", "3 VELOCITY"),
        ("cosmos/Cosmos12TimeSeriesTest.v1", "Corrected acceleration", "Velocity data"),
        ("simcenter_json/motion.json", "", ""),
    ],
)
def test_velocity_is_refused(formats, refusal, write, file, old, new):
    text = (formats / file).read_text(encoding="utf-8").replace(old, new)
    assert "record: holds velocity" in refusal(write("record", text), units="g")


def test_cosmos_holds_several_channels_and_quantities(formats, load, write):
    text = (formats / "cosmos/Cosmos12TimeSeriesTest.v1").read_text()
    velocity = text.replace("Corrected acceleration", "Velocity data")
    records = load(write("all.v2", text + velocity + text.replace("340 deg", " 70 deg")))
    assert [record.name for record in records] == ["all:340", "all:70"]


def test_a_peak_that_is_not_the_headers_warns(formats, load, write, warnings):
    text = (formats / "knet_kiknet/AOM0081801241951.NS").read_text()
    load(write("edited", text.replace("7845(gal)", "3922(gal)")))
    assert "header says 36.1" in warnings[0]


def test_simcenter_count_and_unit_warn(formats, load, warnings):
    load(formats / "simcenter_json/Rinaldi.json")
    assert "1992" in warnings[0] and "1991" in warnings[0]
    assert "g is assumed" in warnings[1]


def event(factor=1, **fields):
    series = [{"name": name, "dT": 0.01, "factor": factor, "data": [0, 50, -98]} for name in "xz"]
    patterns = [
        {"type": "UniformAcceleration", "timeSeries": name, "dof": dof}
        for name, dof in (("x", 1), ("z", 3))
    ]
    return json.dumps({"Events": [{"timeSeries": series, "pattern": patterns, **fields}]})


def test_simcenter_units_factor_and_vertical(load, write):
    [record] = load(write("e.json", event(2, units={"length": "in", "time": "sec"})))
    assert record.acceleration == pytest.approx([0, 100 / 386.0886, -196 / 386.0886])
    assert record.vertical.name == "e:z"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (event(386.1), "does not state its unit"),
        (event(numSteps=5), "numSteps is 5"),
        (event().replace("50", "NaN"), "sample 2 is not a finite number"),
        (event()[:-30], "not valid JSON"),
    ],
)
def test_simcenter_refusals(refusal, write, text, cause):
    assert cause in refusal(write("e.json", text))
