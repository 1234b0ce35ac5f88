"""Finds the totals that a closed loop keeps: the salt in a chiller, say.

At steady state such a loop's balances are one too few, since any charge would satisfy them.
"""

import numpy as np
from scipy.linalg import null_space, qr

from twin.maths import Vector
from twin.modelling.dae import Dae, bounds, scales
from twin.modelling.declarations import Inventory, Parameter


def conserved_totals(dae: Dae) -> Vector:
    """The weighted sums of inventories whose rate is zero at many random points, in reduced echelon form."""
    held = [index for index, state in enumerate(dae.states) if isinstance(state.declared, Inventory)]
    if not held:
        return np.zeros((0, len(dae.states)))
    rates = _sample_residuals(dae, 100 + 4 * len(held))
    # A sum may also vanish only where the algebraic equations hold.
    rows = rates[:, held + list(range(len(dae.states), len(dae.unknowns)))]
    norms = np.linalg.norm(rows, axis=0)
    norms[norms == 0] = 1
    basis = (null_space(rows / norms, rcond=1e-10).T / norms)[:, : len(held)]
    totals = np.zeros((len(basis), len(dae.states)))
    if len(basis):
        pivots = qr(basis, pivoting=True)[2][: len(basis)]
        totals[:, held] = np.round(np.linalg.solve(basis[:, pivots], basis), 7)
    return totals


def _sample_residuals(dae: Dae, count: int) -> Vector:
    random = np.random.default_rng(0)
    typical = np.array(
        [s.unit.to_si(next(v for v in (s.default, s.declared.value, 1.0) if v is not None)) for s in dae.knowns]
    )
    varied = np.array([not isinstance(signal.declared, Parameter) for signal in dae.knowns])
    samples = []
    for _ in range(count):
        p = typical + varied * scales(dae.knowns, typical) * random.uniform(-1, 1, len(typical))
        p = np.clip(p, *bounds(dae.knowns))
        w = dae.start_vector(p)
        w = np.clip(w + scales(dae.unknowns, w) * random.uniform(-0.5, 0.5, len(w)), *bounds(dae.unknowns))
        samples.append(np.array(dae.residual(w, p)).ravel())
    rates = np.array(samples)
    rates = rates[np.isfinite(rates).all(axis=1)]
    return np.asarray(rates / (np.abs(rates).max(axis=1, keepdims=True) + 1e-300))
