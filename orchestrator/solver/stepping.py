"""One time step, with a ladder of fall-backs."""

from orchestrator.solver.built import Built, start_analysis
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Settings

# Newton itself stalls on deteriorating hinges, which report a secant in place of a tangent.
_USUAL = ("KrylovNewton",)
_ON_INITIAL_STIFFNESS = ("KrylovNewton", "-iterate", "initial", "-increment", "initial")
_OTHERS = (("NewtonLineSearch",), _ON_INITIAL_STIFFNESS)
_UNBALANCE = 1e-3  # of the weight
_HALVINGS = 6


class Stepper:
    """Average-acceleration steps. No fall-back accepts a looser equilibrium than the first try."""

    def __init__(self, built: Built, settings: Settings, weight: float) -> None:
        self._unbalance = _UNBALANCE * weight
        self._tolerance = settings.tolerance * built.metre
        self._iterations = settings.iterations
        start_analysis("Transient", built.equations, self._tolerance, "Newmark", 0.5, 0.25)
        self._use(_USUAL, self._tolerance, self._iterations)

    def rescue(self, dt: float) -> bool:
        """Cross a step at which `analyze` has just failed."""
        crossed = self._cross(dt / 2, 1) and self._cross(dt / 2, 1)
        self._use(_USUAL, self._tolerance, self._iterations)
        return crossed

    def _cross(self, dt: float, halvings: int) -> bool:
        # Increments shrink with the step, so a fixed tolerance would soon pass any state at all.
        tolerance = self._tolerance / 2**halvings
        for algorithm in (_USUAL, *_OTHERS):
            self._use(algorithm, tolerance, self._iterations if algorithm is _USUAL else 100)
            if ops.analyze(1, dt) == 0:
                return True
        if halvings == _HALVINGS:
            return False
        return self._cross(dt / 2, halvings + 1) and self._cross(dt / 2, halvings + 1)

    def _use(self, algorithm: tuple[str, ...], tolerance: float, iterations: int) -> None:
        if algorithm is _ON_INITIAL_STIFFNESS:
            # Where a part has yielded or broken, that stiffness makes a large force look small.
            ops.test("NormDispAndUnbalance", tolerance, self._unbalance, iterations, 0)
        else:
            ops.test("NormDispIncr", tolerance, iterations)
        ops.algorithm(*algorithm)
