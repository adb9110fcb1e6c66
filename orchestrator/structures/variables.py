"""The inputs of a frame that can be sampled: their names, places and plausible sizes."""

from collections.abc import Callable

from orchestrator.errors import InputError, suggest
from orchestrator.structures.confinement import confined_core
from orchestrator.structures.frame import Frame
from orchestrator.structures.hinges import HINGE_PARAMETERS, hinge_of
from orchestrator.structures.realization import held, sampled_frame

__all__ = [
    "FRAME_VARIABLES",
    "HINGE_VARIABLES",
    "check_variable",
    "held",
    "places",
    "sampled_frame",
]

_KINDS = ("beam", "column")
HINGE_VARIABLES = tuple(f"{kind}.{name}" for kind in _KINDS for name in HINGE_PARAMETERS)
_SHEAR_VARIABLES = ("column.shear_strength", "column.shear_drift", "column.axial_drift")
FRAME_VARIABLES = (
    *HINGE_VARIABLES,
    *(f"{kind}.{name}" for kind in _KINDS for name in ("hoop_spacing", "fc", "fy")),
    *("concrete.fc", "concrete.ultimate_strain", "steel.fy", "steel.hardening"),
    *_SHEAR_VARIABLES,
    *("mass", "load", "damping"),
)
_PLAUSIBLE = {
    "fc": (5, 150, "MPa"),
    "fy": (150, 1500, "MPa"),
    "my": (2, 1e5, "kN m"),
    "mc_my": (1, 3, "as a ratio"),
    "theta_p": (1e-4, 0.5, "rad"),
    "theta_pc": (1e-4, 0.5, "rad"),
    "lambda": (2, 1e4, "cycles"),
    "stiffness": (0.02, 3, "of gross EI"),
    "hoop_spacing": (0.01, 0.8, "m"),
    "ultimate_strain": (0.0025, 0.05, "as a strain"),
    "hardening": (0, 0.2, "of the modulus"),
    "shear_strength": (5, 5e4, "kN"),
    "shear_drift": (1e-5, 0.05, "of the clear height"),
    "axial_drift": (1e-3, 0.3, "of the clear height"),
    "mass": (2, 1e4, "tonnes a floor"),
    "load": (10, 1e5, "kN a floor"),
    "damping": (0, 0.3, "of critical"),
}


def places(frame: Frame, name: str, per: str) -> list[str]:
    """Where a variable takes a value of its own, for `per` = "storey" or "member"."""
    _check_name(name)
    if name == "damping":
        raise InputError('variable "damping" is one number for the whole frame. Remove its per.')
    kind = name.partition(".")[0]
    members = [member for member in frame.members if kind not in _KINDS or member.kind == kind]
    if not members:
        raise InputError(f'variable "{name}" has no place: this frame has no {kind}s. Remove it.')
    if per == "storey":
        return [f"storey {storey}" for storey in sorted({member.storey for member in members})]
    if per != "member":
        raise InputError(f'variable "{name}": per = "{per}". {suggest(per, ["storey", "member"])}')
    if name in ("mass", "load"):
        raise InputError(f'variable "{name}" belongs to floors, not members. Use per = "storey".')
    return [member.label for member in members]


def check_variable(
    frame: Frame, name: str, median: float | None, warn: Callable[[str], None]
) -> None:
    """Refuse an unknown or idle variable. `median` is None for a factor on the model's own."""
    _check_name(name)
    changed = [sampled_frame(frame, {}, {name: factor}) for factor in (0.5, 2.0)]
    if median is not None:
        _check_size(name, median)
        changed.append(sampled_frame(frame, {name: median}, {}))
    if any(_mechanics(other) != _mechanics(frame) for other in changed):
        return
    if name.endswith((".theta_p", ".theta_pc", ".hoop_spacing")) and any(
        _capacities(other) != _capacities(frame) for other in changed
    ):
        warn(f'In the fiber form, "{name}" moves the near-collapse capacity, not the response.')
        return
    raise InputError(f'variable "{name}" has no effect on this frame: {_why_idle(frame, name)}')


def _check_name(name: str) -> None:
    if name not in FRAME_VARIABLES:
        raise InputError(f'unknown variable "{name}". {suggest(name, FRAME_VARIABLES)}')


def _check_size(name: str, median: float) -> None:
    """A median replaces the model's value, so one meant as a factor, or in psi, must not pass."""
    low, high, unit = _PLAUSIBLE[name.rpartition(".")[2]]
    if not low <= median <= high:
        raise InputError(
            f'variable "{name}" has a median of {median:g}, outside {low:g} to {high:g} {unit}. '
            "Give the value itself, or leave it out to centre on the model's own."
        )


def _mechanics(frame: Frame) -> list[object]:
    """All that the response depends on, of what can be sampled."""
    found: list[object] = [frame.floor_weights, frame.floor_loads, frame.damping_ratio]
    for member in frame.members:
        section = member.section
        if frame.form == "lumped":
            found += [hinge_of(member), section.concrete.modulus]
        else:
            found += [confined_core(section, member.kind), section.steel]
    return found


def _capacities(frame: Frame) -> list[object]:
    return [hinge_of(member) for member in frame.members]


def _why_idle(frame: Frame, name: str) -> str:
    if name.startswith("beam.") and not frame.bay_widths:
        return "it has no beams. Remove the variable."
    if name in _SHEAR_VARIABLES:
        return "none of its columns can fail in shear. Remove the variable."
    if (name in ("damping", "steel.hardening") and frame.form == "fiber") or name == "damping":
        return "the model's own value is zero. Give the variable a median."
    if frame.form == "fiber":
        return (
            "it belongs to hinges, which the fiber form does not have. "
            'Sample "concrete.fc" and "steel.fy" instead.'
        )
    return (
        "its hinges are given in the frame file, or do not depend on it. Sample the hinges' own "
        'parameters, such as "column.my" and "column.theta_p", or use the fiber form.'
    )
