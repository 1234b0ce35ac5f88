"""Calls a CasADi function on NumPy arrays without converting them, which costs more than most models do."""

import numpy as np

from twin.maths import Real, Vector


class Evaluator:
    """For a function of dense columns with one result. It has its own buffers: use one for each thread."""

    def __init__(self, function: Real) -> None:
        self._buffer, self._call = function.buffer()
        self._arguments = [np.zeros(function.nnz_in(index)) for index in range(function.n_in())]
        self._nonzeros = np.zeros(function.nnz_out(0))
        for index, argument in enumerate(self._arguments):
            self._buffer.set_arg(index, memoryview(argument))  # type: ignore[arg-type, unused-ignore]
        self._buffer.set_res(0, memoryview(self._nonzeros))  # type: ignore[arg-type, unused-ignore]
        self._shape = function.size_out(0)
        self._places = tuple(np.array(axis, dtype=int) for axis in function.sparsity_out(0).get_triplet())

    def __call__(self, *arguments: Vector) -> Vector:
        """The result's nonzeros: all of it, for a dense column."""
        for buffer, argument in zip(self._arguments, arguments, strict=True):
            buffer[:] = argument
        self._call()
        return self._nonzeros.copy()

    def matrix(self, *arguments: Vector) -> Vector:
        dense = np.zeros(self._shape)
        dense[self._places] = self(*arguments)
        return dense
