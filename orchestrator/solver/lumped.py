"""A member as an elastic element with a deteriorating hinge condensed into each end."""

from orchestrator.solver.opensees import ops
from orchestrator.structures.frame import KPA_PER_MPA, Member
from orchestrator.structures.hinges import Backbone, Hinge

_SPRING_OVER_ELASTIC = 10  # ratio of stiffnesses, after Ibarra and Krawinkler (2005)
ELASTIC_SHARE = _SPRING_OVER_ELASTIC / (_SPRING_OVER_ELASTIC + 1)  # of a member's flexibility
_RESIDUAL_STRENGTH = 0.01
_NEVER_FRACTURES = 1.0  # rad
# Not zero, for which OpenSees divides by the energy spent so far and can find a false failure.
_NEVER_DETERIORATES = 1e9


def add_lumped_member(tag: int, ends: tuple[int, int], member: Member, hinge: Hinge) -> None:
    """Uses the coordinate transformation of the same tag."""
    modulus = member.section.concrete.modulus * KPA_PER_MPA
    elastic_rigidity = hinge.flexural_rigidity * (1 + 1 / _SPRING_OVER_ELASTIC)
    elastic_stiffness = 3 * elastic_rigidity / member.shear_span
    # OpenSees multiplies this by the yield moment of the positive side alone.
    energy = min(hinge.energy_capacity / hinge.sagging.my, _NEVER_DETERIORATES)
    ops.uniaxialMaterial(
        "IMKPeakOriented",
        tag,
        _SPRING_OVER_ELASTIC * elastic_stiffness,
        *_spring_backbone(hinge.sagging, elastic_stiffness),
        *_spring_backbone(hinge.hogging, elastic_stiffness),
        *(energy, energy, _NEVER_DETERIORATES, _NEVER_DETERIORATES),
        *(1.0,) * 6,
    )
    # Sagging is positive at both ends of this element, so one material serves for the two.
    area, inertia = member.section.area, elastic_rigidity / modulus
    ops.element("componentElement2d", tag, *ends, area, modulus, inertia, tag, tag, tag)


def _spring_backbone(member: Backbone, elastic_stiffness: float) -> tuple[float, ...]:
    """What the spring must do for it and the elastic part, in series, to follow the member's."""
    cap = member.mc_my * member.my
    theta_p = max(member.theta_p - (cap - member.my) / elastic_stiffness, member.theta_p / 10)
    theta_pc = member.theta_pc + cap / elastic_stiffness
    return theta_p, theta_pc, _NEVER_FRACTURES, member.my, member.mc_my, _RESIDUAL_STRENGTH
