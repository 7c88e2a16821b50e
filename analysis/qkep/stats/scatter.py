"""The scatter of a column within groups that the order of the points defines."""

import math
from itertools import product

import numpy as np

from qkep.reading.columns import Column
from qkep.reading.view import View
from qkep.stats.moments import moments_along, no_moments

Shape = tuple[int, int, int]
ALONG_AXIS = (1,)
ACROSS_AXIS = (0, 2)


def _contiguous_tile(shape: Shape, most: int) -> list[int]:
    return [min(shape[axis], max(1, most // math.prod(shape[axis + 1 :]))) for axis in range(3)]


def scatter_within(
    view: View, column: Column, shape: Shape, pooled: tuple[int, ...]
) -> tuple[float, int]:
    """The squared deviations from each group's mean, summed; and how many groups have a value.

    The points form an array of `shape`, and a group is those that differ only in the `pooled`
    axes. Each tile of groups is finished before the next, so memory does not grow with them.
    """
    tile = _contiguous_tile(shape, view.block_size)
    kept = tuple(axis for axis in range(3) if axis not in pooled)
    starts = [range(0, length, step) for length, step in zip(shape, tile, strict=True)]
    scatter, groups = 0.0, 0
    for fixed in product(*(starts[axis] for axis in kept)):
        moments = no_moments()
        for moving in product(*(starts[axis] for axis in pooled)):
            corner = dict(zip(kept + pooled, fixed + moving, strict=True))
            size = [min(tile[axis], shape[axis] - corner[axis]) for axis in range(3)]
            first = (corner[0] * shape[1] + corner[1]) * shape[2] + corner[2]
            block = view.block(first, first + math.prod(size))
            weights = None if block.weights is None else block.weights.reshape(size)
            moments += moments_along(block.numbers(column).reshape(size), pooled, weights)
        scatter += float(moments.scatter.sum())
        groups += int(np.count_nonzero(moments.count))
    return scatter, groups
