"""What the model takes each member's mode of failure and capacities to be."""

from collections.abc import Sequence

from orchestrator.structures.asce41 import LEVELS
from orchestrator.structures.frame import Frame, Member
from orchestrator.structures.hinges import Hinge
from orchestrator.structures.quantities import FORCE
from orchestrator.structures.shear_columns import shear_column_of

Row = dict[str, str | float | None]


def member_table(frame: Frame, hinges: Sequence[Hinge]) -> tuple[Row, ...]:
    """The columns that can fail in shear; failing those, the columns with ASCE 41 hinges."""
    pairs = [pair for pair in zip(frame.members, hinges, strict=True) if pair[0].kind == "column"]
    return tuple(
        _shear_row(frame, column, hinge) for column, hinge in pairs if column.shear_failure
    ) or tuple(_code_row(column, hinge) for column, hinge in pairs if hinge.sagging.row)


def _shear_row(frame: Frame, member: Member, hinge: Hinge) -> Row:
    column, unit = shear_column_of(member), "kip" if frame.units == "US" else "kN"
    failure, near_collapse = column.failure, hinge.sagging.near_collapse
    forces = {"Vn": column.vn, "Vy": column.vy, "Vp": column.vp}
    return {
        "member": member.label,
        "category": column.category,
        **{f"{name} ({unit})": round(v / FORCE.size(frame.units), 1) for name, v in forces.items()},
        "shear failure": round(failure.drifts[0], 4) if failure else None,
        "near collapse": round(min(near_collapse, failure.near_collapse if failure else 1.0), 4),
        "axial failure": round(failure.axial_drift, 4) if failure else None,
    }


def _code_row(member: Member, hinge: Hinge) -> Row:
    row = hinge.sagging.row
    assert row is not None
    rotations = {"a": row.a, "b": row.b, **dict(zip(LEVELS, row.limits, strict=True))}
    rounded = {name: round(rotation, 4) for name, rotation in rotations.items()}
    return {"member": member.label, "condition": row.condition, **rounded}
