"""Thinning a history without losing its peaks."""

import numpy as np

from orchestrator.solver.run import History


def thinned(history: History, keep_every: int) -> History:
    """Every n-th step, the last, and those at which any column is greatest or least."""
    if keep_every == 1:
        return history
    kept = history[:, 0] % keep_every == 0
    kept[history.argmax(axis=0)] = kept[history.argmin(axis=0)] = True
    return np.asarray(history[kept])


def can_supply(stored_every: int, wanted_every: int) -> bool:
    """Whether a stored history holds all the steps wanted. Zero stands for no history."""
    return wanted_every == 0 or (stored_every > 0 and wanted_every % stored_every == 0)
