"""A member's moment against its chord rotation, after Haselton et al. (2008)."""

import math
from dataclasses import dataclass

from orchestrator.structures.frame import KPA_PER_MPA, Member, Section

HINGE_PARAMETERS = ("my", "mc_my", "theta_p", "theta_pc", "lambda", "stiffness")
NEAR_COLLAPSE_STRENGTH_LOSS = 0.2


@dataclass(frozen=True)
class Backbone:
    """One direction of bending: elastic to `my`, hardening to the cap, then falling to zero."""

    my: float
    theta_y: float
    mc_my: float
    theta_p: float
    theta_pc: float

    @property
    def near_collapse(self) -> float:
        return self.theta_y + self.theta_p + NEAR_COLLAPSE_STRENGTH_LOSS * self.theta_pc


@dataclass(frozen=True)
class Hinge:
    flexural_rigidity: float  # EI of the whole member, hinges included
    sagging: Backbone
    hogging: Backbone
    energy_capacity: float
    cap_raised: bool  # Mc/My was sampled below 1, and is held at 1


def hinge_of(member: Member) -> Hinge:
    """Given values, else predicted ones; either way times the member's sampled factors."""

    def parameter(name: str, predicted: float) -> float:
        return member.hinge_values.get(name, predicted) * member.hinge_factors.get(name, 1.0)

    section, nu = member.section, min(member.axial_ratio, 1.0)
    axial_load = member.axial_load / max(member.axial_ratio, 1.0)
    slenderness = member.span / 2 / section.depth
    ei_40 = _within(-0.02 + 0.98 * nu + 0.09 * slenderness, 0.35, 0.8)
    ei_yield = _within(-0.07 + 0.59 * nu + 0.07 * slenderness, 0.2, 0.6)
    gross = section.concrete.modulus * KPA_PER_MPA * section.inertia
    rigidity = parameter("stiffness", ei_40) * member.slab_stiffness * gross
    flexibility = member.length / (6 * rigidity)

    mc_my = parameter("mc_my", predicted_mc_my(nu, section.concrete.fc))
    confinement = 0.02 + 40 * section.hoops.ratio
    theta_pc = parameter("theta_pc", min(0.76 * 0.031**nu * confinement**1.02, 0.10))

    def backbone(direction: str) -> Backbone:
        sagging = direction == "sagging"
        predicted = yield_moment(section, axial_load, sagging)
        my = parameter("my", member.hinge_values.get(f"my_{direction}", predicted))
        theta_p = parameter("theta_p", _plastic_rotation(section, nu, sagging))
        return Backbone(my, my * flexibility, max(mc_my, 1.0), theta_p, theta_pc)

    sagging, hogging = backbone("sagging"), backbone("hogging")
    # The equation's lambda goes with the yield stiffness; restate it for the stiffer EI40.
    at_yield = 170.7 * 0.27**nu * 0.10 ** (section.hoops.spacing / section.depth)
    cycles = parameter("lambda", at_yield * ei_40 / ei_yield)
    mean_my = (sagging.my + hogging.my) / 2
    return Hinge(rigidity, sagging, hogging, cycles * mean_my**2 * flexibility, mc_my < 1)


def predicted_mc_my(axial_ratio: float, fc: float) -> float:
    return float(1.25 * 0.89**axial_ratio * 0.91 ** (0.01 * fc))


def yield_moment(section: Section, axial_load: float, sagging: bool) -> float:
    """Panagiotakos and Fardis (2001): the steel yields, unless the concrete softens first."""
    d, fc, fy = section.effective_depth, section.concrete.fc, section.steel.fy
    ec, es = section.concrete.modulus, section.steel.modulus
    bd, n, delta = section.width * d, es / ec, section.cover / d
    top, bottom = (section.top_steel + section.slab_steel) / bd, section.bottom_steel / bd
    tension, compression = (bottom, top) if sagging else (top, bottom)
    web = section.web_steel / bd
    stress = axial_load / KPA_PER_MPA / bd

    def neutral_axis(a: float, b: float) -> float:
        return math.sqrt((n * a) ** 2 + 2 * n * b) - n * a

    a = tension + compression + web
    b = tension + compression * delta + 0.5 * web * (1 + delta)
    by_steel = neutral_axis(a + stress / fy, b + stress / fy)
    by_concrete = neutral_axis(a - stress / (1.8 * n * fc), b)
    curvature, k = min(
        (fy / (es * (1 - by_steel) * d), by_steel),
        (1.8 * fc / (ec * by_concrete * d), by_concrete),
    )
    from_concrete = ec * k**2 / 2 * (0.5 * (1 + delta) - k / 3)
    bars = (1 - k) * tension + (k - delta) * compression + web * (1 - delta) / 6
    return bd * d**2 * curvature * (from_concrete + es / 2 * bars * (1 - delta)) * KPA_PER_MPA


def _plastic_rotation(section: Section, nu: float, sagging: bool) -> float:
    fc, fy = section.concrete.fc, section.steel.fy
    bd = section.width * section.effective_depth
    buckling = section.hoops.spacing / section.bar_diameter * math.sqrt(fy / 100)
    top, bottom = (max(0.01, a / bd * fy / fc) for a in (section.top_steel, section.bottom_steel))
    return float(
        0.12
        * 1.55  # the bars can slip
        * 0.16**nu
        * (0.02 + 40 * section.hoops.ratio) ** 0.43
        * 0.54 ** (0.01 * fc)
        * 0.66 ** (0.1 * buckling)
        * 2.27 ** (10 * section.bar_area / bd)
        * (top / bottom if sagging else bottom / top) ** 0.225
    )


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
