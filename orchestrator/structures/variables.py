"""The inputs of a frame that can be sampled."""

from collections.abc import Mapping
from dataclasses import replace

from orchestrator.structures.frame import Frame, Member
from orchestrator.structures.hinges import HINGE_PARAMETERS

HINGE_VARIABLES = tuple(f"{k}.{name}" for k in ("beam", "column") for name in HINGE_PARAMETERS)
FRAME_VARIABLES = (*HINGE_VARIABLES, "concrete.fc", "steel.fy")


def sampled_frame(frame: Frame, values: Mapping[str, float], factors: Mapping[str, float]) -> Frame:
    """The frame with `values` in place of its own, and with others of its own times `factors`."""

    def sample(name: str, own: float) -> float:
        return values.get(name, own) * factors.get(name, 1.0)

    def sampled(member: Member) -> Member:
        def of_this_kind(numbers: Mapping[str, float]) -> dict[str, float]:
            prefix = f"{member.kind}."
            return {k.removeprefix(prefix): v for k, v in numbers.items() if k.startswith(prefix)}

        earlier = member.hinge_factors
        scaled = {name: by * earlier.get(name, 1.0) for name, by in of_this_kind(factors).items()}
        concrete, steel = member.section.concrete, member.section.steel
        section = replace(
            member.section,
            concrete=replace(concrete, fc=sample("concrete.fc", concrete.fc)),
            steel=replace(steel, fy=sample("steel.fy", steel.fy)),
        )
        return replace(
            member,
            section=section,
            hinge_values={**member.hinge_values, **of_this_kind(values)},
            hinge_factors={**earlier, **scaled},
        )

    return replace(frame, members=tuple(map(sampled, frame.members)))
