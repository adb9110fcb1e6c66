"""A member as one force-based element with a layered section."""

import os
from orchestrator.solver.opensees import ops
from orchestrator.structures.confinement import UNCONFINED_PEAK_STRAIN, confined_core
from orchestrator.structures.frame import KPA_PER_MPA, Member

_LOBATTO_POINTS = 5
_CORE_LAYERS = 16
_COVER_LAYERS = 2
V=os.environ.get("V","04")

def add_fiber_member(tag: int, ends: tuple[int, int], member: Member) -> None:
    """Uses the coordinate transformation of the same tag."""
    section, core = member.section, confined_core(member.section, member.kind)
    concrete, steel = section.concrete, section.steel
    confined, unconfined, bars = 3 * tag, 3 * tag + 1, 3 * tag + 2
    E=concrete.modulus*1e3; ft=330*concrete.fc**.5
    ten=(ft,10*ft/E) if "t" in V else ()
    if "04" in V:
        ops.uniaxialMaterial("Concrete04", confined, -core.strength*1e3,-core.peak_strain,-core.crushing_strain if "c" in V else -1.,E,*ten)
        ops.uniaxialMaterial("Concrete04", unconfined, -concrete.fc*1e3,-.002,-1.,E,*ten)
    else:
        ops.uniaxialMaterial("Concrete02", confined, -core.strength*1e3,-core.peak_strain,-.2*core.strength*1e3,-3*core.crushing_strain,.1,ft if ten else 0.,E/10)
        ops.uniaxialMaterial("Concrete02", unconfined, -concrete.fc*1e3,-.002,-0.,-.006,.1,ft if ten else 0.,E/10)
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
