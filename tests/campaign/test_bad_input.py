import pytest

import orchestrator
from orchestrator import InputError

FRAME = {"use": "haselton-4"}
SCRIPT = {"script": "model.py", "floor_nodes": [1, 2], "g": 9.81}


def sampling(name, **given):
    return {"model": FRAME, "uncertainty": {"variables": {name: given}}}


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"analysis": {"methd": "ida"}}, ["methd", '"method"']),
        ({"limit_state": {}}, ['"limit_state"', '"limit_states"']),
        ({"limit_states": {"a": {"drfit": 0.02}}}, ["drfit", '"drift"']),
        ({"analysis": {"method": "stripe"}}, ['"stripe"', '"stripes"']),
        ({"model": {"use": "haselton4"}}, ["haselton4", '"haselton-4"']),
        ({"model": FRAME | {"form": "fibre"}}, ["fibre", '"fiber"']),
        ({"model": FRAME | {"script": "model.py"}}, ["either use"]),
        ({"model": SCRIPT | {"script": "gone.py"}}, ["gone.py"]),
        ({"model": {"script": "model.py", "floor_nodes": [1, 2]}}, ["needs g"]),
        ({"model": SCRIPT | {"function": "biuld"}}, ["biuld", '"build"']),
        ({"records": {"use": "p695-farfield"}}, ["p695-farfield", "p695-far-field"]),
        ({"records": {"use": "records", "first": 0}}, ["first = 0"]),
        ({"records": {"use": "records", "vertical": True}}, ["no vertical component"]),
        ({"analysis": {"method": "stripes", "levels": [0.5, -1.0]}}, ["-1.0", "greater than 0"]),
        ({"analysis": {"method": "stripes"}}, ["analysis.levels"]),
        ({"analysis": {"method": "ida", "levels": [1.0]}}, ['"levels" has no effect']),
        ({"analysis": {"method": "ida", "im": "SA(abc)"}}, ["SA(abc)"]),
        ({"limit_states": {"a": {"drift": 2}}}, ["drift = 2", "0.02"]),
        ({"limit_states": {"collapse": {"drift": 0.1}}}, ["[collapse]"]),
        ({"model": FRAME, "limit_states": {"a": {"capacity": "near"}}}, ["near_collapse"]),
        ({"output": {"histories": 0}}, ["histories = 0"]),
        (sampling("beam.thetap", cov=0.6), ["beam.thetap", '"beam.theta_p"']),
        (sampling("beam.theta_p", cov=60), ["cov = 60"]),
        (sampling("beam.theta_p", cov=0.6, beta=0.6), ["cov", "beta"]),
        (sampling("concrete.fc", cov=0.1, median=1.0), ["concrete.fc", "MPa"]),
        (sampling("beam.my", cov=0.1) | {"model": FRAME | {"form": "fiber"}}, ["fiber form"]),
        ({"uncertainty": {"variables": {"strenght": {"cov": 0.1}}}}, ["strenght", '"strength"']),
    ],
)
def test_it_is_refused_with_the_offending_text_and_a_remedy(study, tables, said):
    study.set(**tables)
    with pytest.raises(InputError) as refusal:
        study.run()
    for text in ["campaign.toml", *said]:
        assert text in str(refusal.value)
    assert not study.out.exists()


def test_an_unreadable_record_is_named(study):
    record = study.folder / "records" / "r02.AT2"
    record.write_text(record.read_text()[:900])
    with pytest.raises(InputError, match=r"r02\.AT2"):
        study.run()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_campaign_may_be_saved_as_windows_saves_it(study, encoding):
    text = "# étude\n" + study.campaign.read_text()
    study.campaign.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert orchestrator.check(study.campaign).expected_runs == 4


@pytest.mark.parametrize(
    "options",
    [
        {"workers": -1},
        {"workers": 0, "cluster": "slurm"},
        {"cluster": "slrum"},
        {"cluster": "slurm", "scheduler": "tcp://127.0.0.1:1"},
        {"tls_cert": "mine.pem"},
    ],
)
def test_options_that_cannot_be_met_are_refused(study, options):
    with pytest.raises(InputError):
        study.run(**options)
    assert not study.out.exists()
