import casadi
import numpy as np
import pytest

import twin
from twin.maths import exp, log, sqrt, where
from twin.modelling.derivatives import jacobian

UNARY = [casadi.sin, casadi.tanh, casadi.fabs, casadi.sign, lambda a: -a, lambda a: a * a, lambda a: a + a]
UNARY += [lambda a: exp(-a * a), lambda a: sqrt(1 + a * a), lambda a: log(2 + a * a), lambda a: 1 / (1 + a * a)]
BINARY = [casadi.fmax, casadi.fmin, casadi.plus, casadi.minus, casadi.times, lambda a, b: a / (1 + b * b)]
BINARY += [lambda a, b: (1 + a * a) ** casadi.tanh(b), lambda a, b: where(a > b, a * b, a - b)]


def both(rows, x, p, *at):
    function = casadi.Function("both", [x, p], [jacobian(rows, x), casadi.jacobian(rows, x)])
    return [np.array(matrix) for matrix in function(*at)]


@pytest.mark.parametrize("seed", range(30))
def test_random_expressions_have_the_slopes_that_casadi_gives(seed):
    random, x, p = np.random.default_rng(seed), casadi.SX.sym("x", 4), casadi.SX.sym("p", 2)
    pool = [*x.elements(), *p.elements(), casadi.SX(0.7)]
    for _ in range(60):
        a, b = (pool[index] for index in random.integers(len(pool), size=2))
        pool.append(random.choice(UNARY)(a) if random.random() < 0.3 else random.choice(BINARY)(a, b))
    rows = casadi.vertcat(*pool[-12:], pool[-1], x[1], p[0], casadi.SX(1, 1))
    ours, theirs = both(rows, x, p, random.normal(size=4), random.normal(size=2))
    assert ours == pytest.approx(theirs, rel=1e-9, abs=1e-12)


def test_a_branch_that_is_not_taken_may_give_no_number():
    x, p = casadi.SX.sym("x", 2), casadi.SX.sym("p")
    root = sqrt(x[0] * x[1])
    rows = casadi.vertcat(where(x[0] > 0, root * x[1] + log(root), p * x[0]) * x[1])
    assert both(rows, x, p, [-2, 3], 5)[0].tolist() == [[15, -10]]


def test_a_table_has_its_slope():
    x, p = casadi.SX.sym("x"), casadi.SX.sym("p")
    table = casadi.interpolant("table", "linear", [[0, 1, 2]], [0, 1, 5])
    assert both(p * table(x), x, p, 1.5, 2)[0].tolist() == [[8]]


@pytest.mark.parametrize("shape", [(0, 2), (2, 0), (2, 2)])
def test_nothing_to_differentiate_gives_an_empty_matrix_of_that_shape(shape):
    found = jacobian(casadi.SX.sym("p", shape[0]), casadi.SX.sym("x", shape[1]))
    assert (found.shape, found.nnz()) == (shape, 0)


def test_the_plant_has_the_same_slopes_in_less_than_half_the_operations():
    model = twin.load("linhares")
    dae = model.dae
    w, p = dae.residual.sx_in()
    theirs = casadi.Function("theirs", [w, p], [casadi.jacobian(dae.residual(w, p), w)])
    at = dae.vector(model.steady({})), model.parameters({})
    expected = np.array(theirs(*at))
    errors = np.abs(np.array(dae.jacobian(*at)) - expected).max(axis=1)
    assert np.all(errors <= 1e-12 * np.abs(expected).max(axis=1))
    assert dae.jacobian.n_instructions() < theirs.n_instructions() / 2
