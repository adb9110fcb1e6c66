"""When `run` writes the page, and what becomes of the campaign if that fails."""

from orchestrator.campaign import base_pushover
from tests.reporting.pages import Page, run_with
from tests.studies import datasets


def test_the_page_is_written_when_it_is_missing_or_out_of_date(study, caplog):
    written = []

    def report(folder, summary):
        written.append(summary.runs.total)
        folder.report.write_text("page")

    run_with(study, report)
    assert written == []
    study.set(output={"report": True})
    run_with(study, report)
    run_with(study, report)
    assert written == [4]
    study.records(5)
    run_with(study, None)
    assert "report.html: shows earlier results" in caplog.text
    run_with(study, report)
    assert written == [4, 5]


def test_a_page_that_fails_leaves_the_answer(study):
    study.set(output={"report": True})
    summary = run_with(study, lambda *_: 1 / 0)
    assert summary.runs.total == len(study.column("id")) == 4
    assert "report.html: was not written: ZeroDivisionError" in summary.warnings[-1]


def frame_study(study):
    tables = {"model": {"use": "haselton-4"}, "records": {"use": "records", "first": 1}}
    study.set(**tables, output={"report": True})


def packs(study):
    return sorted((study.out / "store").glob("runs-*"))


def test_a_pushover_that_fails_touches_nothing_else(study, monkeypatch):
    frame_study(study)
    monkeypatch.setattr(base_pushover, "_LONGEST", 1e-6)
    summary = study.run()
    assert (summary.runs.total, summary.runs.failed, summary.failures) == (1, 0, ())
    page = Page(study.out / "report.html")
    assert "The pushover for this report timed out" in page.text and "pushover" not in page.figures
    before = packs(study)
    run_with(study, lambda *_: None)
    assert packs(study) == before


def test_the_pushover_is_made_once_on_a_worker_and_only_for_a_report(study):
    frame_study(study)
    run_with(study, None)
    assert not any("/base_shear" in name for name in datasets(study.results))
    study.set(records={"use": "records", "first": 2})
    assert run_with(study, lambda *_: None, workers=1).runs.executed == 1
    assert any("/base_shear" in name for name in datasets(study.results))
    before = packs(study)
    run_with(study, lambda *_: None)
    assert packs(study) == before
