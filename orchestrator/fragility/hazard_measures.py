"""Which of several hazard curves serves an intensity measure."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from orchestrator.errors import InputError
from orchestrator.motions import Modes, parse_measure

_SAME, _NEAR = 0.001, 0.01  # in ln period
_FAR = math.log(1.4)


class Quantity(NamedTuple):
    """A measure but for its horizontal component, of which hazard files say nothing."""

    kind: str
    periods: tuple[float, ...] = ()  # seconds
    damping: float = 0.05

    @classmethod
    def named(cls, name: str, modes: Modes | None) -> "Quantity":
        measure = parse_measure(name)
        definition = measure.definition
        return cls(definition.kind, tuple(measure.periods(modes)), definition.damping)

    @classmethod
    def in_file(cls, name: str) -> "Quantity":
        try:
            return cls.named(name, None)
        except InputError:
            return cls(name)

    def gap(self, other: "Quantity") -> float:
        """In ln period, and infinite between different kinds."""
        if (self.kind, self.damping) != (other.kind, other.damping):
            return math.inf
        if len(self.periods) != len(other.periods):
            return math.inf if self.periods and other.periods else 0.0
        pairs = zip(self.periods, other.periods, strict=True)
        return max((abs(math.log(ours / theirs)) for ours, theirs in pairs), default=0.0)

    def is_like(self, other: "Quantity") -> bool:
        return self.gap(other) <= _NEAR


def weights_for(
    wanted: Quantity, held: Sequence[Quantity], warn: Callable[[str], None]
) -> dict[int, float]:
    """The one curve that serves, or the two on either side in period. Empty if there are none."""
    gaps = [wanted.gap(each) for each in held]
    usable = sorted((k for k, gap in enumerate(gaps) if gap < math.inf), key=gaps.__getitem__)
    if usable and gaps[usable[0]] > _SAME and wanted.kind == "SA" and len(wanted.periods) == 1:
        shorter = [k for k in usable if held[k].periods < wanted.periods]
        longer = [k for k in usable if held[k].periods > wanted.periods]
        if shorter and longer:
            low, high = shorter[0], longer[0]
            if min(gaps[low], gaps[high]) > _FAR:
                warn(
                    f"The hazard at {wanted.periods[0]:.3g} s is interpolated from as far as "
                    f"{held[low].periods[0]:g} s and {held[high].periods[0]:g} s. Get curves at "
                    "nearer periods."
                )
            weight = gaps[low] / (gaps[low] + gaps[high])
            return {low: 1 - weight, high: weight}
    return {k: 1.0 for k in usable[:1] if gaps[k] <= _NEAR}
