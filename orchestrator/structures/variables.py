"""The inputs of a frame that can be sampled: their names, places and plausible sizes."""

from collections.abc import Callable

from orchestrator.errors import InputError, suggest
from orchestrator.structures.fibers import fibers_of
from orchestrator.structures.frame import Frame
from orchestrator.structures.hinges import HINGE_PARAMETERS, hinge_of
from orchestrator.structures.quantities import MOMENT, in_si
from orchestrator.structures.realization import held, sampled_frame
from orchestrator.structures.shear_columns import SHEAR_PARAMETERS, shear_column_of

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
_SHEAR_VARIABLES = tuple(f"column.{name}" for name in SHEAR_PARAMETERS)
FRAME_VARIABLES = (
    *HINGE_VARIABLES,
    *(f"{kind}.{name}" for kind in _KINDS for name in ("hoop_spacing", "fc", "fy")),
    *("concrete.fc", "concrete.ultimate_strain", "steel.fy", "steel.hardening"),
    *_SHEAR_VARIABLES,
    *("mass", "load", "damping"),
)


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
        _check_size(frame, name, median)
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


def _check_size(frame: Frame, name: str, median: float) -> None:
    """A median replaces the model's value, so one meant as a factor, or in psi, must not pass."""
    try:
        in_si(name, median, frame.units)
        if name.endswith(".my") and median < 2:
            raise InputError(f"{name} = {median:g}: too small, {MOMENT.name(frame.units)}.")
    except InputError as error:
        raise InputError(
            f'variable "{name}" has a median of {median:g}, outside its range. {error} '
            "Give the value itself, or leave it out to centre on the model's own."
        ) from None


def _mechanics(frame: Frame) -> list[object]:
    """All that the response depends on, of what can be sampled."""
    found: list[object] = [frame.floor_weights, frame.floor_loads, frame.damping_ratio]
    for member in frame.members:
        section = member.section
        if frame.form == "lumped":
            found += [hinge_of(member), section.concrete.modulus]
        else:
            found += [fibers_of(section, member.kind), section.steel]
        if member.shear_failure:
            found.append(shear_column_of(member))
    return found


def _capacities(frame: Frame) -> list[object]:
    return [hinge_of(member) for member in frame.members]


def _why_idle(frame: Frame, name: str) -> str:
    if name.startswith("beam.") and not frame.bay_widths:
        return "it has no beams. Remove the variable."
    if name in _SHEAR_VARIABLES:
        return "none of its columns fails in shear. Remove it, or set shear_failure = true."
    if name == "damping" or (name == "steel.hardening" and frame.form == "fiber"):
        return "the model's own value is zero. Give the variable a median."
    if name.endswith(".hoop_spacing") and frame.form == "fiber":
        return "its concrete is taken as unconfined. Remove the variable."
    if frame.form == "fiber":
        return (
            "it belongs to hinges, which the fiber form does not have. "
            'Sample "concrete.fc" and "steel.fy" instead.'
        )
    if name.endswith(".lambda"):
        return "ASCE 41 hinges do not deteriorate with cycles. Give the variable a median."
    return (
        "its hinges are given in the frame file, or do not depend on it. Sample the hinges' own "
        'parameters, such as "column.my" and "column.theta_p", or use the fiber form.'
    )
