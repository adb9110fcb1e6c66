"""A member as one force-based element with a layered section."""

from orchestrator.solver.opensees import ops
from orchestrator.structures.confinement import confined_core, unconfined_peak_strain
from orchestrator.structures.frame import KPA_PER_MPA, Member

_LOBATTO_POINTS = 5
_CORE_LAYERS = 16
_COVER_LAYERS = 2


def add_fiber_member(tag: int, ends: tuple[int, int], member: Member) -> None:
    """Uses the coordinate transformation of the same tag."""
    section, core = member.section, confined_core(member.section, member.kind)
    concrete, steel = section.concrete, section.steel
    confined, unconfined, bars = 3 * tag, 3 * tag + 1, 3 * tag + 2
    stiffness = concrete.modulus * KPA_PER_MPA
    # Mander's curve, and no tension: uncracked periods would overdamp the frame once it cracks.
    for material, stress, peak, last in (
        (confined, core.strength, core.peak_strain, core.crushing_strain),
        (unconfined, concrete.fc, unconfined_peak_strain(concrete), concrete.spalling_strain),
    ):
        ops.uniaxialMaterial("Concrete04", material, -stress * KPA_PER_MPA, -peak, -last, stiffness)
    strength, modulus = steel.fy * KPA_PER_MPA, steel.modulus * KPA_PER_MPA
    ops.uniaxialMaterial("Steel02", bars, strength, modulus, steel.hardening, 18.0, 0.925, 0.15)

    def layers(material: int, count: int, bottom: float, top: float, width: float) -> None:
        ops.patch("rect", material, count, 1, bottom, -width / 2, top, width / 2)

    face, edge = section.depth / 2, core.depth / 2
    ops.section("Fiber", tag)
    layers(confined, _CORE_LAYERS, -edge, edge, core.width)
    layers(unconfined, _CORE_LAYERS // 2, -edge, edge, section.width - core.width)
    layers(unconfined, _COVER_LAYERS, edge, face, section.width)
    layers(unconfined, _COVER_LAYERS, -face, -edge, section.width)
    arm = face - section.cover
    ops.fiber(arm, 0.0, section.top_steel + section.slab_steel, bars)
    ops.fiber(-arm, 0.0, section.bottom_steel, bars)
    if section.web_steel:
        for level in (-arm / 3, arm / 3):
            ops.fiber(level, 0.0, section.web_steel / 2, bars)
    ops.beamIntegration("Lobatto", tag, tag, _LOBATTO_POINTS)
    ops.element("forceBeamColumn", tag, *ends, tag, tag)
