"""[analysis]"""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from orchestrator.campaign.keys.common import MeasureName, refuse
from orchestrator.procedures.adaptive import LEAST_BUDGET
from orchestrator.reading.toml import Count, Positive, Table

_METHODS_OF = {
    ("levels", "fiber_levels"): ("stripes",),
    ("scale",): ("cloud", "cloud-to-ida"),
    ("max_im",): ("ida", "cloud-to-ida", "adaptive"),
    ("search", "step", "growth", "runs"): ("ida",),
    ("scale_down_collapses", "box", "tolerance", "enclose"): ("cloud-to-ida",),
    ("limit_state", "budget"): ("cloud-to-ida", "adaptive"),
    ("precision",): ("adaptive",),
    ("pattern", "direction", "design_shear", "code_period"): ("pushover", "spo2ida"),
}


def _distinct(levels: list[float]) -> list[float]:
    if len(set(levels)) < len(levels):
        raise ValueError("repeats a level. Give each once.")
    return levels


def _a_share(precision: float) -> float:
    if not 0 < precision <= 0.5:
        raise ValueError("should be above 0 and at most 0.5: a ratio, so 5 % is 0.05.")
    return precision


Levels = Annotated[list[Positive], Field(min_length=1), AfterValidator(_distinct)]


class AnalysisTable(Table):
    method: Literal["cloud", "stripes", "ida", "cloud-to-ida", "adaptive", "pushover", "spo2ida"]
    im: MeasureName = "SA(T1)"
    levels: Levels | None = None
    fiber_levels: Levels | None = None
    scale: Positive | None = None
    max_im: Positive | None = None
    search: Literal["bracket", "hunt-fill", "steps"] | None = None
    step: Positive | None = None
    growth: Annotated[float, Field(ge=0)] | None = None
    runs: Count | None = None
    limit_state: str | None = None
    scale_down_collapses: bool | None = None
    box: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = None
    tolerance: Annotated[float, Field(gt=0, le=0.5)] | None = None
    enclose: bool | None = None
    budget: Annotated[float, Field(ge=2)] | None = None
    precision: Annotated[float, AfterValidator(_a_share)] | None = None
    pattern: Literal["first-mode", "triangular", "uniform"] | None = None
    direction: Literal[1, 2] | None = None
    design_shear: Positive | None = None
    code_period: Positive | None = None

    @model_validator(mode="after")
    def _keys_of_its_method(self) -> Self:
        for keys, methods in _METHODS_OF.items():
            if self.method not in methods:
                refuse(self, keys, "method = " + " or ".join(f'"{name}"' for name in methods))
        if self.search != "hunt-fill":
            refuse(self, ("growth", "runs"), 'search = "hunt-fill"')
        if not self.traces_curves:
            refuse(self, ("step",), 'search = "hunt-fill" or "steps"')
        elif self.step is None:
            raise ValueError(f'search = "{self.search}" needs a step, in the unit of the measure.')
        if (
            self.method == "adaptive"
            and self.budget
            and (self.budget < LEAST_BUDGET or self.budget % 1)
        ):
            raise ValueError(
                'the budget of "adaptive" counts the runs of the whole campaign. Give a whole '
                f"number, {LEAST_BUDGET} or more."
            )
        if self.fiber_levels and not self.levels:
            raise ValueError("fiber_levels also needs levels, for the lumped form. Add them.")
        return self

    @property
    def is_static(self) -> bool:
        return self.method in ("pushover", "spo2ida")

    @property
    def finds_capacities(self) -> bool:
        return self.method in ("ida", "cloud-to-ida", "adaptive")

    @property
    def traces_curves(self) -> bool:
        return self.search in ("hunt-fill", "steps")
