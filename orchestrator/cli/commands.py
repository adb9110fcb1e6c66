"""The commands and their options."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Argument, Option

from orchestrator import api
from orchestrator.cli import views
from orchestrator.cli.console import RUNS_FAILED, Messages, reporting, say
from orchestrator.cli.formats import as_columns, as_csv, as_json
from orchestrator.errors import InputError

if TYPE_CHECKING:
    from orchestrator.campaign.summary import Summary

_FAILURES_SHOWN = 6

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Campaign = Annotated[Path, Argument(help="The campaign file.")]
Results = Annotated[Path, Argument(metavar="DIR", help="The folder of results.")]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="The folder of results. By default NAME-results, beside NAME.toml."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON document.")]
CLUSTER = Option(metavar="PROFILE", help="Batch jobs: slurm, pbs, lsf, sge or a profile's file.")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib import metadata

        print(f"opensees-orchestrator {metadata.version('opensees-orchestrator')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Seismic fragility from thousands of OpenSees analyses.

    Exit status: 0 done; 1 stopped by the machine, as by a full disk; 2 bad input; 3 some runs
    crashed or timed out; 130 interrupted.
    """


@app.command()
def init(
    example: Annotated[str, Argument(help="A campaign, frame or cluster profile.")] = "starter",
    to: Annotated[Path | None, Option(metavar="FILE", help="The file to write.")] = None,
    json: Json = False,
) -> None:
    """Write a commented campaign to start from."""
    with reporting():
        path = api.init(example, to=to)
        print(as_json({"file": path}) if json else f"Wrote {path}")


@app.command()
def check(campaign: Campaign = Path(api.CAMPAIGN), out: Out = None, json: Json = False) -> None:
    """Validate a campaign, and tell its periods, runs, time and disk."""
    with reporting() as messages:
        forecast = api.check(campaign, out=out)
        print(as_json(forecast) if json else views.forecast_view(forecast))
        messages.warn(forecast.warnings)


@app.command()
def run(
    campaign: Campaign = Path(api.CAMPAIGN),
    out: Out = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Cores to use; 0 for no Dask. By default all.")
    ] = None,
    cluster: Annotated[str | None, CLUSTER] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask cluster that is running already.")
    ] = None,
    tls_ca_file: Annotated[Path | None, Option(help="The scheduler's TLS authority.")] = None,
    tls_cert: Annotated[Path | None, Option(help="Your TLS certificate.")] = None,
    tls_key: Annotated[Path | None, Option(help="Your TLS key.")] = None,
    json: Json = False,
) -> None:
    """Run a campaign, or resume it, and fit its fragilities."""
    with reporting() as messages:
        summary = api.run(
            campaign,
            out=out,
            workers=workers,
            cluster=cluster,
            scheduler=scheduler,
            tls_ca_file=tls_ca_file,
            tls_cert=tls_cert,
            tls_key=tls_key,
        )
        _print_summary(summary, json, messages)
        for line in views.failures_view(summary.failures, summary.runs, _FAILURES_SHOWN):
            say(line)
    if summary.failures:
        raise typer.Exit(RUNS_FAILED)


@app.command()
def submit(
    cluster: Annotated[str, CLUSTER],
    campaign: Campaign = Path(api.CAMPAIGN),
    out: Out = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Cores to use. By default, the profile's.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only print the job scripts.")] = False,
    handing_over: Annotated[bool, Option("--handing-over", hidden=True)] = False,
    json: Json = False,
) -> None:
    """Run a campaign as a batch job, so that you can log out."""
    with reporting():
        submission = api._submit(campaign, cluster, out, workers, dry_run, handing_over)
        print(as_json(submission) if json else views.submission_view(submission))


@app.command()
def status(folder: Results = Path(api.RESULTS), json: Json = False) -> None:
    """Show progress and failures, also while a campaign runs."""
    with reporting() as messages:
        found = api.status(folder)
        print(as_json(found) if json else views.status_view(found))
        messages.warn(found.warnings)


@app.command()
def fit(
    folder: Results = Path(api.RESULTS),
    im: Annotated[str | None, Option(help="Another intensity measure, such as PGA.")] = None,
    json: Json = False,
) -> None:
    """Fit stored results again, with no new analysis."""
    with reporting() as messages:
        _print_summary(api.fit(folder, im=im), json, messages)


@app.command()
def records(
    sources: Annotated[list[str], Argument(help="Suites, files, folders, globs or manifests.")],
    im: Annotated[list[str] | None, Option(help="A measure to add; may be repeated.")] = None,
    dt: Annotated[float | None, Option(help="The time step of bare files, in s.")] = None,
    units: Annotated[str | None, Option(help="The unit of bare files, such as g or cm/s2.")] = None,
    normalized: Annotated[bool, Option("--normalized", help="As FEMA P695 scales them.")] = False,
    components: Annotated[Literal["both", "first"], Option(help="Of each station.")] = "both",
    epsilon: Annotated[float | None, Option(metavar="PERIOD", help="Add epsilon.")] = None,
    periods: Annotated[str, Option(metavar="T1,T2", help="For measures such as SA(T1).")] = "",
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
    json: Json = False,
) -> None:
    """List records and their intensity measures."""
    with reporting():
        if csv and json:
            raise InputError("give --csv or --json, not both.")
        rows = api.records(
            *sources,
            im=im or (),
            dt=dt,
            units=units,
            normalized=normalized,
            components=components,
            epsilon=epsilon,
            periods=_numbers(periods),
        )
        table: list[list[object]] = [list(rows[0]), *(list(row.values()) for row in rows)]
        print(as_json(rows) if json else as_csv(table) if csv else as_columns(table))


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")] if text else []
    except ValueError:
        raise InputError(f'--periods "{text}": give numbers, as in 0.94,0.30.') from None


def _print_summary(summary: "Summary", json: bool, messages: Messages) -> None:
    print(as_json(summary) if json else views.summary_view(summary))
    messages.warn([*summary.warnings, *views.reasons(summary)])
