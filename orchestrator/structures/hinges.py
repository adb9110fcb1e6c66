"""A member's moment against its chord rotation, after Haselton et al. (2008) or ASCE 41-13."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orchestrator.structures import asce41
from orchestrator.structures.frame import KPA_PER_MPA, Member, Section
from orchestrator.structures.moment_curvature import bending_of
from orchestrator.structures.shear_columns import NEAR_COLLAPSE_STRENGTH_LOSS

HINGE_PARAMETERS = ("my", "mc_my", "theta_p", "theta_pc", "lambda", "stiffness")

_DIRECTIONS = {"sagging": True, "hogging": False}
_LEAST_ROTATION = 1e-4
_CODE_HARDENING = 0.1  # at most: of the yield moment, and of the elastic slope


@dataclass(frozen=True)
class Backbone:
    """One direction of bending: elastic to `my`, hardening to the cap, then falling to zero."""

    my: float
    theta_y: float
    mc_my: float
    theta_p: float
    theta_pc: float
    row: asce41.Row | None = None

    @property
    def near_collapse(self) -> float:
        return self.theta_y + self.theta_p + NEAR_COLLAPSE_STRENGTH_LOSS * self.theta_pc

    def rotation_at(self, plastic: float) -> float:
        """The chord rotation of the point on the backbone that has this plastic rotation."""
        cap = self.theta_y + self.theta_p
        corners = np.array([self.theta_y, cap, cap + self.theta_pc])
        elastic = self.theta_y * np.array([1.0, self.mc_my, 0.0])
        return plastic + float(np.interp(plastic, np.maximum(corners - elastic, 0.0), elastic))


@dataclass(frozen=True)
class Hinge:
    flexural_rigidity: float  # EI of the whole member, hinges included
    sagging: Backbone
    hogging: Backbone
    energy_capacity: float  # infinite for no cyclic deterioration
    cap_raised: bool  # Mc/My was sampled below 1, and is held at 1


def hinge_of(member: Member) -> Hinge:
    """Given values, else predicted ones; either way times the member's sampled factors."""
    section = member.section
    stiffness = member.parameter("stiffness", _stiffness(member))
    rigidity = stiffness * member.slab_stiffness * section.gross_rigidity
    flexibility = member.shear_span / (3 * rigidity)
    moments = [
        member.hinge_values.get(f"my_{name}") or yield_moment(section, member.carried_load, sagging)
        for name, sagging in _DIRECTIONS.items()
    ]
    if member.hinge_model == "asce41":
        sides, cycles = _code_backbones(member, moments, flexibility), math.inf
    else:
        sides, cycles = _haselton_backbones(member, moments, flexibility), _cycles(member)
    sagging, hogging = (replace(side, mc_my=max(side.mc_my, 1.0)) for side in sides)
    mean_my = (sagging.my + hogging.my) / 2
    energy = member.parameter("lambda", cycles) * mean_my**2 * flexibility
    return Hinge(rigidity, sagging, hogging, energy, any(side.mc_my < 1 for side in sides))


def _stiffness(member: Member) -> float:
    rule = member.stiffness or member.hinge_model
    if rule == "asce41":
        return asce41.code_stiffness(member)
    if rule != "section":
        return _haselton_stiffnesses(member)[0]
    # Chatzidaki and Vamvatsikos: midway between the uncracked section and its secant at yield.
    section = member.section
    bent = [bending_of(section, member.kind, member.carried_load, way) for way in (True, False)]
    cracked = sum(way.first_yield / way.curvature(way.first_yield) for way in bent) / 2
    return (1 + cracked / section.gross_rigidity) / 2


def _haselton_stiffnesses(member: Member) -> tuple[float, float]:
    """Secants at 40 % of yield and at yield, over gross EI."""
    nu = member.axial_ratio
    slenderness = member.span / (1 if member.cantilever else 2) / member.section.depth
    return (
        _within(-0.02 + 0.98 * nu + 0.09 * slenderness, 0.35, 0.8),
        _within(-0.07 + 0.59 * nu + 0.07 * slenderness, 0.2, 0.6),
    )


def _cycles(member: Member) -> float:
    section, (ei_40, ei_yield) = member.section, _haselton_stiffnesses(member)
    at_yield = 170.7 * 0.27**member.axial_ratio * 0.10 ** (section.hoops.spacing / section.depth)
    # The equation's lambda goes with the yield stiffness; restate it for the stiffer EI40.
    return float(at_yield * ei_40 / ei_yield)


def _haselton_backbones(member: Member, moments: list[float], flexibility: float) -> list[Backbone]:
    section, nu = member.section, member.axial_ratio
    mc_my = member.parameter("mc_my", predicted_mc_my(nu, section.concrete.fc))
    confinement = 0.02 + 40 * section.hoops.ratio
    theta_pc = member.parameter("theta_pc", min(0.76 * 0.031**nu * confinement**1.02, 0.10))
    sides = []
    for moment, sagging in zip(moments, _DIRECTIONS.values(), strict=True):
        my = member.parameter("my", moment)
        theta_p = member.parameter("theta_p", _plastic_rotation(section, nu, sagging))
        sides.append(Backbone(my, my * flexibility, mc_my, theta_p, theta_pc))
    return sides


def _code_backbones(member: Member, moments: list[float], flexibility: float) -> list[Backbone]:
    """A straight line from the peak at `a` through the residual at `b` replaces the sheer drop."""
    moments = [member.parameter("my", moment) for moment in moments]
    flexural_shear = sum(moments) / 2 / member.shear_span
    # Neither yield nor hardening takes a member past its shear strength.
    spare = asce41.shear_capacity(member) / flexural_shear - 1
    sides = []
    for moment, sagging in zip(moments, _DIRECTIONS.values(), strict=True):
        row, my = asce41.table_row(member, flexural_shear, sagging), moment * min(1 + spare, 1.0)
        theta_y = my * flexibility
        hardening = min(_CODE_HARDENING * min(row.a / theta_y, 1.0), max(spare, 0.0))
        mc_my = 1 + hardening
        # The table's rotations are plastic; the backbone's include the elastic part.
        theta_p = max(row.a + hardening * theta_y, _LEAST_ROTATION)
        theta_pc = max((row.b - row.a) * mc_my / (mc_my - row.c) - mc_my * theta_y, theta_y)
        sides.append(
            Backbone(
                my,
                theta_y,
                member.parameter("mc_my", mc_my),
                member.parameter("theta_p", theta_p),
                member.parameter("theta_pc", theta_pc),
                row,
            )
        )
    return sides


def predicted_mc_my(axial_ratio: float, fc: float) -> float:
    return float(1.25 * 0.89**axial_ratio * 0.91 ** (0.01 * fc))


def yield_moment(section: Section, axial_load: float, sagging: bool) -> float:
    """Panagiotakos and Fardis (2001): the steel yields, unless the concrete softens first."""
    if section.circular:
        return bending_of(section, "column", axial_load).nominal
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
    bd = section.effective_area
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
