"""Which sources act on which targets one by one, and which through their cubes' expansions."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from isodyne.fields.local import expansions
from isodyne.fields.local.expansions import OCTANTS, TERMS
from isodyne.geometry import Array

_DEPTH = 21  # three times as many bits fit a signed key
_OFFSETS = (7, 7, 7)  # between the children of two cubes that touch


def spans(start: Array, count: Array) -> Array:
    """The ranges of these starts and lengths, one after another."""
    return np.arange(count.sum()) + np.repeat(start - (np.cumsum(count) - count), count)


def _spread(bits: Array) -> Array:
    for shift, mask in ((32, 0x1F00000000FFFF), (16, 0x1F0000FF0000FF), (8, 0x100F00F00F00F00F)):
        bits = (bits | bits << shift) & mask
    bits = (bits | bits << 4) & 0x10C30C30C30C30C3
    return (bits | bits << 2) & 0x1249249249249249


class _Level(NamedTuple):
    first: int  # the number of its first cube
    start: Array  # in the sorted points
    points: Array  # how many each cube holds
    key: Array
    cell: Array  # (cubes, 3)
    parent: Array


class Cubes:
    """Points in Morton's order, and the cubes that hold them, split only where that is asked for."""

    def __init__(self, xyz: Array, corner: Array, side: float) -> None:
        cell = _spread(((xyz - corner) * (2**_DEPTH / side)).astype(np.int64))
        keys = cell[:, 0] << 2 | cell[:, 1] << 1 | cell[:, 2]
        self.order = np.argsort(keys, kind="stable")
        self.xyz, self._keys, self._corner, self._side = xyz[self.order], keys[self.order], corner, side
        zero = np.zeros(1, np.int64)
        self.levels = [_Level(0, zero, zero + len(xyz), zero, np.zeros((1, 3), np.int64), zero)]

    def split(self, chosen: Array) -> Array:
        """Add a level. Return the children of each cube of the last, by octant, with −1 for none."""
        last, parents = self.levels[-1], np.flatnonzero(chosen)
        keys = last.key[parents, None] * 8 + np.arange(8)
        shift = 3 * (_DEPTH - len(self.levels))
        start = np.searchsorted(self._keys, keys << shift)
        count = np.diff(start, axis=1, append=(last.start + last.points)[parents, None])
        row, octant = np.nonzero(count)
        cell = last.cell[parents[row]] * 2 + OCTANTS[octant]
        held = (each[row, octant] for each in (start, count, keys))
        self.levels.append(_Level(last.first + len(last.key), *held, cell, last.first + parents[row]))  # type: ignore[call-arg]
        children = np.full((len(last.key), 8), -1)
        children[parents[row], octant] = np.arange(len(row))
        return children

    def finish(self) -> None:
        """Give each point its smallest cube."""
        start, count, _, cell, parent = (np.concatenate(each) for each in list(zip(*self.levels, strict=True))[1:])
        self.size = len(start)
        self.half = np.concatenate(
            [np.full(len(of.key), self._side / 2 ** (k + 1)) for k, of in enumerate(self.levels)]
        )
        self.centre = self._corner + (2 * cell + 1) * self.half[:, None]
        ends = np.setdiff1d(np.arange(self.size), parent[1:])
        ends = ends[np.argsort(start[ends])]
        self.cube = np.repeat(ends, count[ends])
        self._steps = [
            (expansions.to_child(octant), children, parent[children])
            for level in self.levels[1:]
            for octant in range(8)
            if len(children := level.first + np.flatnonzero(level.key % 8 == octant))
        ]

    def basis(self, part: slice) -> Array:
        cube = self.cube[part]
        return expansions.basis((self.xyz[part] - self.centre[cube]) / self.half[cube, None])

    def gather(self, moments: Array) -> Array:
        for matrix, children, parents in reversed(self._steps):
            moments[parents] += moments[children] @ matrix.astype(moments.dtype, copy=False)
        return moments

    def scatter(self, coefficients: Array) -> Array:
        for matrix, children, parents in self._steps:
            coefficients[children] += coefficients[parents] @ matrix.T.astype(coefficients.dtype, copy=False)
        return coefficients


class Octree:
    """The plan of a fast multipole sum. A cube of targets is split while it has more than `work` near pairs."""

    def __init__(self, targets: Array, sources: Array, work: float) -> None:
        corner = np.minimum(targets.min(axis=0), sources.min(axis=0))
        far_corner = np.maximum(targets.max(axis=0), sources.max(axis=0))
        side = float((far_corner - corner).max()) * (1 + 1e-9) + 1e-9
        # A flat survey then lies along the top of its cubes, and shares them with its sources.
        corner[2] = far_corner[2] - side * (1 - 1e-10)
        self.targets, self.sources = Cubes(targets, corner, side), Cubes(sources, corner, side)
        self._leaves: list[tuple[Array, Array, Array, Array, Array]] = []
        target = source = np.zeros(1, int)
        far = []
        while len(self.targets.levels[-1].key):
            target, source, apart = self._descend(target, source, work)
            far.append(apart)
        self.targets.finish()
        self.sources.finish()
        code, target, source = (np.concatenate(each) for each in zip(*far, strict=True))
        order = np.argsort(code, kind="stable")
        codes, starts = np.unique(code[order], return_index=True)
        offsets = np.transpose(np.unravel_index(codes, _OFFSETS)) - 3
        self._far = [
            (expansions.across(tuple(offset.tolist())), target[pairs], source[pairs])
            for offset, pairs in zip(offsets, np.split(order, starts[1:]), strict=False)
        ]

    def _descend(self, target: Array, source: Array, work: float) -> tuple[Array, Array, tuple[Array, Array, Array]]:
        """From the pairs of cubes that touch on one level to those on the next, and those that no longer do."""
        above, below = self.targets.levels[-1], self.sources.levels[-1]
        near = np.bincount(target, below.points[source], len(above.key))
        is_leaf = (near * above.points <= work) | (len(self.targets.levels) > _DEPTH)
        done = np.flatnonzero(is_leaf[target])
        done = done[np.argsort(target[done], kind="stable")]
        leaves = (above.start[is_leaf], above.points[is_leaf], near[is_leaf].astype(int))
        self._leaves.append((*leaves, below.start[source[done]], below.points[source[done]]))
        target, source = target[~is_leaf[target]], source[~is_leaf[target]]
        target = self.targets.split(~is_leaf)[target]
        source = self.sources.split(np.bincount(source, minlength=len(below.key)) > 0)[source]
        pair, first, second = np.nonzero((target >= 0)[:, :, None] & (source >= 0)[:, None, :])
        target, source = target[pair, first], source[pair, second]
        above, below = self.targets.levels[-1], self.sources.levels[-1]
        offset = below.cell[source] - above.cell[target]
        apart = np.abs(offset).max(axis=1, initial=0) > 1
        code = np.ravel_multi_index(tuple(offset[apart].T + 3), _OFFSETS).astype(np.int16)
        return target[~apart], source[~apart], (code, above.first + target[apart], below.first + source[apart])

    @property
    def near_pairs(self) -> int:
        return sum(int(count @ near) for _, count, near, _, _ in self._leaves)

    def leaves(self) -> Iterator[tuple[slice, Array]]:
        """Runs of sorted targets, each with the sorted sources that act on it one by one."""
        for starts, counts, near, first, length in self._leaves:
            sources, ends = spans(first, length), np.cumsum(near)
            for start, count, size, end in zip(*(each.tolist() for each in (starts, counts, near, ends)), strict=True):
                if size:
                    yield slice(start, start + count), sources[end - size : end]

    def to_targets(self, moments: Array) -> Array:
        """The coefficients of the far sources' potential in each cube of targets, in the precision of `moments`."""
        moments = self.sources.gather(moments)
        moments /= self.sources.half[:, None]
        far = ((matrix.T, source, target) for matrix, target, source in self._far)
        return self.targets.scatter(_translated(moments, far, self.targets.size))

    def to_sources(self, moments: Array) -> Array:
        """The transpose of `to_targets`."""
        coefficients = _translated(self.targets.gather(moments), self._far, self.sources.size)
        coefficients /= self.sources.half[:, None]
        return self.sources.scatter(coefficients)


def _translated(moments: Array, pairs: Iterable[tuple[Array, Array, Array]], size: int) -> Array:
    coefficients = np.zeros((size, TERMS), moments.dtype)
    for matrix, start, end in pairs:
        terms = len(matrix)
        coefficients[end, :terms] += moments[start, :terms] @ matrix.astype(moments.dtype, copy=False)
    return coefficients
