"""The median and beta of a full IDA, to a stated precision, from a sample of its cases.

It goes in rounds. Each takes up more cases, in a balanced random order, and brackets them coarsely,
starting where the earlier rounds foretell their capacities. Once every case is in, the brackets are
halved instead. A round waits for the whole of the one before, so the order of arrival has no say.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.digest import rounded
from orchestrator.fragility.curve import NoEstimateError
from orchestrator.fragility.population import PopulationFit, Readings, fit_population
from orchestrator.fragility.trend import Population, foretold
from orchestrator.procedures.case_order import balanced_order, random_integers, sample_sizes
from orchestrator.procedures.case_search import OTHER_CROSSING, CoarseSearch, IdaSearch, Search
from orchestrator.procedures.ida import RUNG, Reach, expected_runs
from orchestrator.procedures.trial import COLLAPSE, Procedure, Response, Trial

PRECISION, LEAST_BUDGET = 0.05, 20
_CONFIDENCE, _DEVIATIONS = 0.9, 1.645  # at which the precision is stated
_COARSE, _FINE = 8, 4  # strides, in rungs
_FINEST_BY_STRIDES = 0.02  # below this, which crossing a search finds may bias it too much
_ENOUGH_FOR_IDA = 300  # cases, which reach about that precision
_DRIFT_EXPONENT = 1.25  # on the way to collapse, drift grows about as this power of the scale
_MOST_LOOSE = 0.25  # of the capacities
_PATIENCE = 100  # cases, after which a sample that gives no estimate stops growing

# For forecasts alone.
_RUNS_A_CASE = {_COARSE: 2.5, _FINE: 3.0}
_USUAL_REMAINDER, _USUAL_RECORD_EFFECT = 0.22, 0.28


class Findings(NamedTuple):
    fit: PopulationFit
    precision: float  # the relative half-width of the median's interval, at 90 %
    readings: Readings


class Adaptive(Procedure):
    """Resolves `limit_state`. `intensities` and `reaches` are by case.

    The cases are each record in turn, on each of as many `models`. `variables` has a standardized
    row for each model, or else for each case. `budget` caps the runs of the whole campaign.
    `collapse_dcr` is as for `Ida`. `limit_dcr` is the limit state's drift over that of collapse,
    if it is known. Both only steer the search.
    """

    def __init__(
        self,
        intensities: Sequence[float],
        reaches: Sequence[Reach],
        limit_state: str,
        exponent: float = 1.0,
        *,
        models: int = 1,
        variables: ArrayLike | None = None,
        precision: float = PRECISION,
        budget: float = math.inf,
        seed: int = 1,
        collapse_dcr: float = 1.0,
        limit_dcr: float = 1.0,
    ) -> None:
        size = len(reaches)
        self._variables = np.zeros((1, 0)) if variables is None else np.asarray(variables, float)
        if not (precision > 0 and budget >= LEAST_BUDGET):
            raise ValueError(f"precision must be positive, and budget {LEAST_BUDGET} runs or more")
        if size % models or len(self._variables) not in (1, models, size):
            raise ValueError(
                "every record must meet every model, and each model have its variables"
            )
        self.limit_state, self.precision, self.budget = limit_state, precision, budget
        self._intensities, self._reaches, self._exponent = intensities, reaches, exponent
        self._first, self._collapse_dcr = np.log([reach.first for reach in reaches]), collapse_dcr
        self._log_share = math.log(min(limit_dcr / collapse_dcr, 1)) / _DRIFT_EXPONENT
        self._models, self._sizes = models, list(sample_sizes(size // models, models))
        self._order = balanced_order(size // models, models, seed)
        self._offsets = random_integers(seed, "offsets", size) % _COARSE
        self._stride = _COARSE if limit_state == COLLAPSE else _FINE
        self._runs_a_case = _RUNS_A_CASE[self._stride]
        # The IDA's own search of the sample is exact, and never costs more than the whole IDA.
        of_ida = expected_runs(1 + (limit_state != COLLAPSE))
        needs_ida = precision < _finest_by_strides(size)
        enough = math.ceil(of_ida * min(size, _ENOUGH_FOR_IDA))
        self._as_ida = needs_ida and budget >= enough
        # Where the precision needs that search, and this budget is too small for it.
        self.budget_for_other_search = enough if needs_ida and budget < enough else None
        if self._as_ida:
            self._runs_a_case = of_ida
        self._searches: dict[int, Search] = {}  # by case, in their order
        self._allowed: dict[int, float] = {}  # further runs, for each case that holds up the round
        self._paused: set[int] = set()  # cases that have used their share of the budget
        self._settled = self._spent = 0  # cases that a fit may use, and runs
        self.out_of_budget = False

    @property
    def expected_runs(self) -> int:
        """Before any run, for a frame of the usual kind."""
        size, variance = len(self._order), _USUAL_REMAINDER**2
        for count in self._sizes:
            cancels = count >= 2 * size // self._models
            unknown = variance + (0 if cancels else _USUAL_RECORD_EFFECT**2)
            if _DEVIATIONS**2 * unknown * (1 / count - 1 / size) <= self.precision**2:
                break
        return round(min(count * self._runs_a_case, self.budget))

    def start(self) -> Iterable[Trial]:
        return self._shared_out(self._more_cases())

    def observe(self, trial: Trial, response: Response | None) -> Iterable[Trial]:
        self._searches[trial.case].tell(trial.scale, response)
        if following := self._next(trial.case):
            return following
        del self._allowed[trial.case]
        return [] if self._allowed else self._next_round()

    def abandon(self, trial: Trial) -> Iterable[Trial]:
        """The search goes round it, since dropping the case would unbalance the sample."""
        self._searches[trial.case].failures += 1
        return self.observe(trial, None)

    def findings(
        self,
        limit_state: str,
        measure: tuple[ArrayLike, float] | None = None,
        runs: Mapping[tuple[int, float], Response | None] | None = None,
    ) -> Findings:
        """From the rounds that have ended.

        `measure` is another one's intensities and exponent. `runs` gives other responses, by case
        and scale.
        """
        if not self._settled:
            raise NoEstimateError(
                "the budget ran out before any capacity was found. Raise analysis.budget"
                if self.out_of_budget
                else "the first round of runs has not ended. Run the campaign again"
            )
        population, readings = self._read(limit_state, measure, runs or {})
        if (loose := np.count_nonzero(readings.slack)) > _MOST_LOOSE * self._settled:
            counted = f"{loose} of {self._settled} capacities"
            raise NoEstimateError(
                f"runs that failed or were left out leave {counted} without a bracket. Correct "
                "their cause"
                if limit_state == self.limit_state
                else f'the runs that resolve "{self.limit_state}" leave {counted} without a '
                "bracket. Name this one in analysis.limit_state, or run an IDA"
            )
        fit = fit_population(population, readings)
        return Findings(fit, math.expm1(min(fit.half_widths(_CONFIDENCE)[0], 100)), readings)

    def _next(self, case: int) -> list[Trial]:
        search = self._searches[case]
        if (scale := search.next_scale()) is None:
            return []
        if self._allowed[case] < 1:
            self._paused.add(case)
            return []
        self._allowed[case] -= 1
        self._spent += 1
        return [Trial(case, scale, max(round(self._runs_a_case) - len(search.runs) - 1, 0))]

    def _next_round(self) -> list[Trial]:
        if self._paused and self._spent < self.budget:
            # The earliest first, since those after an unfinished one do not count.
            paused = [case for case in self._searches if case in self._paused]
            return self._shared_out(paused[: int(max((self.budget - self._spent) // 2, 1))])
        # Up to the first that is unfinished: to skip it would favour those that were foretold well.
        ended = (k for k, case in enumerate(self._searches) if case in self._paused)
        self._settled = max(next(ended, len(self._searches)), self._settled)
        if self._settled and self._is_enough():
            return []
        if len(self._searches) < len(self._order):
            return self._shared_out(self._more_cases())
        return self._shared_out(self._halved())

    def _shared_out(self, cases: Sequence[int]) -> list[Trial]:
        """Each case has its own share of the budget, so that none gains by ending early."""
        left = self.budget - self._spent
        if not cases or left < 1:
            cut_short = left < 1 or len(self._searches) < len(self._order)
            self.out_of_budget = cut_short or self.budget_for_other_search is not None
            return []
        self._paused.difference_update(cases)
        trials = []
        for place, case in enumerate(cases):
            self._allowed[case] = (left + len(cases) - 1 - place) / len(cases)
            trials += self._next(case)
        self._allowed = {trial.case: self._allowed[trial.case] for trial in trials}
        return trials or self._next_round()

    def _is_enough(self) -> bool:
        try:
            fit, reached, _ = self.findings(self.limit_state)
        except NoEstimateError:
            return self._settled >= min(_PATIENCE, len(self._order))
        # More cases do nothing for the slack that failed runs leave.
        by_chance = fit.half_widths(_CONFIDENCE)[0] - fit.slack[0]
        return rounded(min(reached, 2 * by_chance), 4) <= self.precision

    def _more_cases(self) -> list[int]:
        count = len(self._searches)
        # A search that is cut short is wasted, and the first guesses may be far out.
        allowance = self._spent / count + 0.5 if count else self._runs_a_case + 1.5
        affordable = (self.budget - self._spent) / allowance
        end = int(min(next(size for size in self._sizes if size > count), count + affordable))
        cases, first = self._order[count:end].tolist(), self._foretold()
        for case in cases:
            reach, terms = self._reaches[case], (self.limit_state, self._exponent)
            if self._as_ida:
                self._searches[case] = IdaSearch(reach, *terms, self._collapse_dcr)
            else:
                reach = reach._replace(first=rounded(math.exp(first[case]), 4))
                offset = int(self._offsets[case])
                self._searches[case] = CoarseSearch(reach, *terms, self._stride, offset)
        return list(cases)

    def _halved(self) -> list[int]:
        coarse = {
            case: search
            for case, search in self._searches.items()
            if isinstance(search, CoarseSearch) and self._stride > 1
        }
        self._stride = max(self._stride // 2, 1)
        for search in coarse.values():
            search.refine()
        return list(coarse)

    def _foretold(self) -> list[float]:
        """The logarithm of the scale at which each case reaches the limit state."""
        first = self._first + self._log_share
        if self._settled:
            population, (cases, lower, upper, *_) = self._read(self.limit_state, None, {})
            bound = np.where(np.isfinite(lower), lower, upper)
            if (told := np.isfinite(bound)).any():
                ahead = foretold(population, cases[told], bound[told]) - population.guess
                first = self._first + ahead / self._exponent
        return list(first.tolist())

    def _read(
        self,
        limit_state: str,
        measure: tuple[ArrayLike, float] | None,
        runs: Mapping[tuple[int, float], Response | None],
    ) -> tuple[Population, Readings]:
        intensities, power = measure or (self._intensities, self._exponent)
        unscaled, cases = np.log(intensities), self._order[: self._settled]
        rows = []
        for case in cases.tolist():
            search = self._searches[case]
            told = {scale: runs.get((case, scale), run) for scale, run in search.runs.items()}
            rows.append(search.reading(limit_state, told))
        lower, upper, rounding, scatter, slack = np.transpose(rows)
        lower, upper = (unscaled[cases] + power * bound for bound in (lower, upper))
        return (
            Population(unscaled + power * self._first, self._models, self._variables),
            Readings(cases, lower, upper, power**2 * rounding, power**2 * scatter, power * slack),
        )


def _finest_by_strides(cases: int) -> float:
    """The precision beyond which coarse searches are not to be trusted, or save nothing."""
    variance = (_FINE * math.log(RUNG)) ** 2 / 12 + OTHER_CROSSING**2
    return max(math.expm1(_DEVIATIONS * math.sqrt(variance / cases)), _FINEST_BY_STRIDES)
