"""The keys of a campaign file."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from orchestrator.errors import InputError
from orchestrator.motions import parse_measure
from orchestrator.procedures.trial import COLLAPSE
from orchestrator.reading.toml import Count, Positive, Table
from orchestrator.structures.frame import Form


def _a_ratio(drift: float) -> float:
    if not 0 < drift < 0.5:
        raise ValueError("should be above 0 and below 0.5: a ratio, so 2 % is 0.02.")
    return drift


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Drift = Annotated[float, AfterValidator(_a_ratio)]
Names = Annotated[list[Annotated[str, Field(min_length=1)]], BeforeValidator(_listed)]


class ModelTable(Table):
    use: str | None = None
    form: Form | None = None
    script: str | None = None
    function: str | None = None
    floor_nodes: Annotated[list[int], Field(min_length=2)] | None = None
    g: Positive | None = None
    files: Names | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.use is None) == (self.script is None):
            raise ValueError('give either use = "haselton-4" or script = "my_frame.py".')
        if self.use is not None:
            _refuse(self, ("function", "floor_nodes", "g", "files"), "a script")
        else:
            _refuse(self, ("form",), "a frame file")
            if self.floor_nodes is None:
                raise ValueError("a script needs floor_nodes: one for each floor, ground first.")
            if self.g is None:
                raise ValueError("a script needs g in its own units, such as 9.81 or 386.09.")
        return self


class RecordsTable(Table):
    use: Names = Field(min_length=1)
    first: Count | None = None
    dt: Positive | None = None
    units: str | None = None
    normalized: bool = False
    components: Literal["both", "first"] = "both"
    vertical: bool = False


class AnalysisTable(Table):
    method: Literal["cloud", "stripes", "ida"]
    im: str = "SA(T1)"
    levels: Annotated[list[Positive], Field(min_length=1)] | None = None
    scale: Positive | None = None
    max_im: Positive | None = None

    @field_validator("im")
    @classmethod
    def _scalable(cls, text: str) -> str:
        try:
            measure = parse_measure(text)
        except InputError as error:
            raise ValueError(str(error)) from None
        if measure.exponent <= 0:
            raise ValueError('does not grow with the shaking. Choose another, such as "SA(T1)".')
        return text

    @model_validator(mode="after")
    def _keys_of_its_method(self) -> Self:
        for key, method in (("levels", "stripes"), ("scale", "cloud"), ("max_im", "ida")):
            if self.method != method:
                _refuse(self, (key,), f'method = "{method}"')
        if self.levels and len(set(self.levels)) < len(self.levels):
            raise ValueError(f"levels = {self.levels} repeats a level. Give each once.")
        return self


class LimitState(Table):
    drift: Drift | None = None
    capacity: str | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.drift is None) == (self.capacity is None):
            raise ValueError('give either drift = 0.02 or capacity = "near_collapse".')
        return self


class CollapseTable(Table):
    drift: Drift = 0.10
    nonconverged: Literal["collapse", "exclude"] = "collapse"


class Variable(Table):
    distribution: Literal["lognormal"] = "lognormal"
    cov: Annotated[float, Field(gt=0, le=3)] | None = None
    beta: Annotated[float, Field(gt=0, le=2)] | None = None
    median: Positive | None = None
    mean: Positive | None = None

    @model_validator(mode="after")
    def _stated_once(self) -> Self:
        if (self.cov is None) == (self.beta is None):
            raise ValueError("give either cov, or beta, the standard deviation of the logarithm.")
        if self.median is not None and self.mean is not None:
            raise ValueError("give median or mean, not both.")
        return self


def _dotted(variables: Any) -> Any:
    """TOML reads beam.theta_p, without quotes, as a table within a table."""
    if not isinstance(variables, dict):
        return variables
    flat: dict[str, Any] = {}
    for name, table in variables.items():
        nested = isinstance(table, dict) and table and all(type(v) is dict for v in table.values())
        inner = {f"{name}.{k}": v for k, v in _dotted(table).items()} if nested else {name: table}
        if repeated := inner.keys() & flat.keys():
            raise ValueError(f'"{repeated.pop()}" is given twice. Keep one.')
        flat.update(inner)
    return flat


class UncertaintyTable(Table):
    method: Literal["monte-carlo", "lhs"] = "lhs"
    samples: Annotated[int, Field(ge=1, le=1_000_000)] | None = None
    seed: int = 1
    variables: Annotated[dict[str, Variable], BeforeValidator(_dotted)] = Field(
        default_factory=dict
    )

    @model_validator(mode="after")
    def _something_to_sample(self) -> Self:
        if self.samples and not self.variables:
            raise ValueError("there are samples but no variables. Add [uncertainty.variables].")
        return self


class SolverTable(Table):
    preset: Literal["fast", "reference"] = "fast"
    timeout: Positive = 3600.0


def _histories(value: Any) -> Any:
    if isinstance(value, bool) or (type(value) is int and value >= 1):
        return value
    raise ValueError("should be true, false, or N to keep every Nth step and the peaks.")


class OutputTable(Table):
    histories: Annotated[bool | int, BeforeValidator(_histories)] = True


class CampaignFile(Table):
    model: ModelTable
    records: RecordsTable
    analysis: AnalysisTable
    limit_states: dict[str, LimitState] = Field(default_factory=dict)
    collapse: CollapseTable = CollapseTable()
    uncertainty: UncertaintyTable = UncertaintyTable()
    solver: SolverTable = SolverTable()
    output: OutputTable = OutputTable()

    @model_validator(mode="after")
    def _usable_names(self) -> Self:
        if COLLAPSE in self.limit_states:
            raise ValueError(
                'limit_states.collapse: "collapse" is always reported. Set its drift under '
                "[collapse]."
            )
        for name in (*self.limit_states, *self.uncertainty.variables):
            if not name.strip() or any(character < " " for character in name):
                raise ValueError(f"{name!r} cannot be a name. Use visible characters.")
        return self

    @property
    def all_limit_states(self) -> dict[str, LimitState]:
        return {**self.limit_states, COLLAPSE: LimitState(drift=self.collapse.drift)}

    @property
    def keep_every(self) -> int:
        return int(self.output.histories)


def _refuse(table: Table, keys: tuple[str, ...], owner: str) -> None:
    for key in keys:
        if getattr(table, key) is not None:
            raise ValueError(f'"{key}" has no effect here: it belongs with {owner}. Remove it.')
