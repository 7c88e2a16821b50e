"""Where the tracks of many inspirals run, in bounded memory."""

from collections.abc import Iterator

import numpy as np

from qkep.reading.block import Block, Floats, Mask
from qkep.reading.columns import Column
from qkep.reading.view import View


def tracks_in_blocks(
    view: View, frequency: Column, column: Column
) -> Iterator[tuple[Block, Mask, Floats, Floats]]:
    """Each block, which of its points count and have a track, and their two rows of nodes."""
    for block in view.blocks(view.source.widths["node"]):
        if block.counted.any():
            along, values = block.numbers(frequency), block.numbers(column)
            whole = np.asarray(np.isfinite(along + values).all(axis=1))
            yield block, whole, along[whole], values[whole]


def track_density(
    view: View, frequency: Column, column: Column, at: Floats, edges: Floats, log: bool
) -> Floats:
    """The weight of the tracks that pass each frequency `at` between each pair of `edges`.

    Between its nodes, which are even in the frequency's logarithm, a track is a straight line on
    the scale that `log` sets.
    """
    density = np.zeros(len(at) * (len(edges) - 1))
    for block, whole, along, values in tracks_in_blocks(view, frequency, column):
        last = along.shape[1] - 1
        with np.errstate(divide="ignore", invalid="ignore"):
            position = last * np.log(at / along[:, :1]) / np.log(along[:, -1:] / along[:, :1])
            row, step = np.nonzero((position >= 0) & (position <= last))
            position = position[row, step]
            node = np.minimum(position.astype(np.intp), last - 1)
            heights, scaled = (np.log(values), np.log(edges)) if log else (values, edges)
            before, after = heights[row, node], heights[row, node + 1]
            height = before + (position - node) * (after - before)
        inside = (height >= scaled[0]) & (height <= scaled[-1])
        cell = step * (len(edges) - 1) + np.searchsorted(scaled[1:-1], height, side="right")
        weights = None if block.weights is None else block.weights[whole][row[inside]]
        density += np.bincount(cell[inside], weights, len(density))
    return density.reshape(len(at), -1)
