"""The variable sets of published studies, as the text of a campaign file."""

from importlib.resources import files

from orchestrator.errors import InputError, suggest

_FOLDER = files(__package__) / "variable_sets"


def preset_names() -> list[str]:
    found = (item.name for item in _FOLDER.iterdir())
    return sorted(name.removesuffix(".toml") for name in found if name.endswith(".toml"))


def preset_text(name: str) -> str:
    if name not in preset_names():
        raise InputError(f'unknown preset "{name}". {suggest(name, preset_names())}')
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")
