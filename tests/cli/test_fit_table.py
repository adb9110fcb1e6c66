import json

import pytest

import orchestrator


def test_a_table_with_its_own_headings_gives_the_published_fit(study, shared):
    table = shared / "data" / "fragility" / "baker2015_msa.csv"
    names = ("--column", "runs=n_analyses", "--column", "exceeded=n_collapses")
    printed = json.loads(study.command("fit", table, "--as", "stripes", *names, "--json").stdout)
    assert list(printed) == ["limit_states"]
    fit = printed["limit_states"]["limit"]
    assert (fit["median"], fit["beta"]) == pytest.approx((1.07612, 0.429237), rel=0.002)
    assert fit["intervals"]["median"][0] < fit["median"] < fit["intervals"]["median"][1]


def test_a_table_that_supports_no_fit_gives_null_unless_there_is_a_prior(study):
    (study.folder / "t.csv").write_text("im,runs,exceeded\n0.5,20,0\n1.0,20,0\n")
    done = study.command("fit", "t.csv", "--as", "stripes", "--json")
    assert done.returncode == 0 and "stronger shaking" in done.stderr
    assert json.loads(done.stdout)["limit_states"]["limit"]["median"] is None
    done = study.command("fit", "t.csv", "--as", "stripes", "--set", "priors.limit.median=3")
    assert "robust" in done.stdout and "rests on its prior" in done.stderr


@pytest.mark.parametrize(
    "options",
    [{"estimator": "moments"}, {"estimater": "probit"}, {"fiber_weight": 0.5}, {"limit": 0.1}],
)
def test_options_that_do_not_suit_a_table_are_refused(tmp_path, options):
    (tmp_path / "t.csv").write_text("im,runs,exceeded\n0.5,20,2\n1.0,20,9\n")
    with pytest.raises(orchestrator.InputError):
        orchestrator.fit_table(tmp_path / "t.csv", "stripes", **options)
