"""A perceptron with one hidden layer, whose output is added to a map. At first it adds nothing."""

import numpy as np

from workbench.algorithms.arrays import Floats, Mask
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.learned.features import COUNT
from workbench.lazy import lazy_imports

with lazy_imports():
    from scipy.optimize import minimize
    from scipy.special import expit

_HIDDEN = 24
WEIGHTS = (COUNT + 2) * _HIDDEN
_DECAY = 6e-5
_SHARPNESS = 2
"""Log-odds for each deviation."""
_ROUNDS = 250


def correction(weights: Floats, features: Floats) -> Floats:
    """For each row of `features`, in deviations of the noise."""
    inner, bias, outer = _layers(weights)
    return np.asarray(np.maximum(features @ inner + bias, 0) @ outer)


def fit(features: Floats, margins: Floats, defect: Mask, importance: Floats) -> Floats:
    """The weights with which `margins` + `correction` is above 0 on the defects, and only there."""
    share, truth = (importance / importance.sum()).astype(np.float32), defect.astype(np.float32)

    def loss(weights: Floats) -> tuple[float, Floats]:
        checkpoint()
        inner, bias, outer = _layers(weights)
        hidden = np.maximum(features @ inner + bias, 0)
        odds = _SHARPNESS * (margins + hidden @ outer)
        error = _SHARPNESS * share * (expit(odds) - truth)
        back = (hidden > 0) * error[:, None] * outer
        slopes = np.concatenate([(features.T @ back).ravel(), back.sum(axis=0), error @ hidden])
        entropy = share @ (np.maximum(odds, 0) + np.log1p(np.exp(-np.abs(odds))) - truth * odds)
        return float(entropy + _DECAY * weights @ weights), slopes + 2 * _DECAY * weights

    start = np.random.default_rng(0).normal(0, 0.3, WEIGHTS)
    start[-_HIDDEN:] = 0
    found = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxfun": _ROUNDS})
    return np.asarray(found.x).round(3)


def _layers(weights: Floats) -> tuple[Floats, Floats, Floats]:
    rows = weights.astype(np.float32).reshape(COUNT + 2, _HIDDEN)
    return rows[:COUNT], rows[COUNT], rows[COUNT + 1]
