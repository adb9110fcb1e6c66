"""scikit-learn, which only the neural network needs."""

from typing import Any

from orchestrator.errors import InputError


def regressor_class() -> Any:
    try:
        from sklearn.neural_network import MLPRegressor
    except ImportError:
        raise InputError(
            '"neural-network" needs scikit-learn. Install it with: '
            'pip install "opensees-orchestrator[neural]"'
        ) from None
    return MLPRegressor
