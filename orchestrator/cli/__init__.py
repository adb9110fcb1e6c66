"""The command line: parse, call the api, print."""

from orchestrator.cli.commands import app


def main() -> None:
    app(prog_name="orchestrator")
