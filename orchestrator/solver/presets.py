"""The solver's settings, and which of them a campaign gets by default."""

import math
from collections.abc import Sequence
from dataclasses import replace

from orchestrator.digest import rounded
from orchestrator.solver.run import STANDARD_GRAVITY, Model, Motion, Settings, Survey
from orchestrator.structures.frame import Frame

FAST = Settings(0.02, 60, merge_samples=True, tolerance=1e-4, free_periods=4, extrapolate=True)
CAUTIOUS = Settings(0.01, 100, merge_samples=False, tolerance=1e-6, free_periods=4)
REFERENCE = Settings(0.0025, 320, merge_samples=False, tolerance=1e-7, free_periods=12)

_UNBALANCE = 0.03
_FIBERS = replace(FAST, unbalance=_UNBALANCE)
# Fibres yield gradually, so a step has no corner to overshoot.
_SMOOTH = replace(_FIBERS, longest_step=0.025, steps_per_period=40)
# Both as the library's frames need them, for their drifts just short of collapse.
_STEP_TIMES_LEAN, _FINEST_STEP = 6.6e-4, 0.007  # s


def default_settings(model: Model, motions: Sequence[Motion], survey: Survey) -> Settings:
    # Nothing is known of a script's higher modes or materials, and vertical modes are short.
    if not isinstance(model, Frame) or any(motion.vertical is not None for motion in motions):
        return CAUTIOUS
    step = rounded(max(_STEP_TIMES_LEAN / _lean(survey), _FINEST_STEP), 2)
    if model.form != "fiber":
        settings = FAST
    elif any(member.shear_failure for member in model.members):
        settings = _FIBERS  # it fails before P-Delta can magnify what is left unbalanced
    else:
        # What one iteration leaves shrinks as the step's square. A fixed test would pass it all.
        shortening = min(step / FAST.longest_step, 1.0)
        settings = replace(_SMOOTH, unbalance=rounded(_UNBALANCE * shortening**2, 2))
    return replace(settings, longest_step=min(step, settings.longest_step))


def _lean(survey: Survey) -> float:
    """The stability coefficient, as damage gathers in a few storeys.

    The greater it is, the more the weight magnifies an error in one excursion.
    """
    sway_under_own_weight = STANDARD_GRAVITY * (survey.modes.periods[0] / (2 * math.pi)) ** 2
    return sway_under_own_weight * survey.drift_per_metre * math.sqrt(survey.storeys)
