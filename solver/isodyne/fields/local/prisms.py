"""The attraction of a grid of upright prisms, compiled by Numba. Only terrain imports this.

The nearest cells are exact prisms, by Choclo's kernels. Farther ones are merged four by four into blocks, each a
line of mass with a dipole at either end for its width, its slope and its roughness.
"""

import math

import numba
import numpy as np
from choclo.prism import kernel_e, kernel_n, kernel_u

from isodyne.geometry import Array

_PRISM_REACH = 1.6  # cells
_BLOCK_REACH = 2.5  # its own widths, within which a block is split


@numba.njit(cache=True, nogil=True, fastmath=True, inline="always")
def _prism(east: float, north: float, half: float, bottom: float, top: float, total: Array) -> None:
    for corner in range(8):
        i, j, k = corner & 1, corner >> 1 & 1, corner >> 2
        x, y, z = east + (2 * i - 1) * half, north + (2 * j - 1) * half, top if k else bottom
        radius, sign = math.sqrt(x * x + y * y + z * z), 1.0 if (i + j + k) & 1 else -1.0
        e, n, u = kernel_e(x, y, z, radius), kernel_n(x, y, z, radius), kernel_u(x, y, z, radius)
        total[0] -= sign * (x * e + y * n + z * u) / 2  # the potential's kernel is homogeneous of degree 2
        total[4] += sign * e
        total[5] += sign * n
        total[6] += sign * u


@numba.njit(cache=True, nogil=True, fastmath=True, inline="always")
def _block(place: Array, east: float, north: float, width: float, radius: float, block: Array, total: Array) -> None:
    top, bottom, east_moment, north_moment, roughness = block[0], block[1], block[2], block[3], block[4]
    shrink = 1 / (1 + (east * east + north * north) / (4 * radius * radius))
    nx, ny, nz = east * shrink / radius, north * shrink / radius, 2 * shrink - 1
    stretch = shrink * (1 + top / radius)
    area, length = (width * stretch) ** 2, top - bottom
    x, y, z = place[0] - (radius + top) * nx, place[1] - (radius + top) * ny, place[2] - (radius + top) * nz
    u, v, w = x + length * nx, y + length * ny, z + length * nz
    upper, lower = math.sqrt(x * x + y * y + z * z), math.sqrt(u * u + v * v + w * w)
    ratio = length / (upper + lower)
    square = ratio * ratio
    potential = 2 * ratio * (1 + square * (1 / 3 + square / 5)) if square < 0.02 else 2 * math.atanh(ratio)
    pull = -2 * ratio / ((upper + lower) * (1 - square))
    upper, lower = 1 / upper, 1 / lower
    end = area / 24
    mx, my = east_moment * stretch, north_moment * stretch
    mx, my, mz = mx + (roughness - end) * nx, my + (roughness - end) * ny, (roughness - end) * nz - mx * nx - my * ny
    above, below = upper**3, end * lower**3
    first, second = (mx * x + my * y + mz * z) * above, (nx * u + ny * v + nz * w) * below
    a, b = pull * upper - 3 * first * upper * upper, pull * lower - 3 * second * lower * lower
    total[0] += area * (potential + first + second)
    total[1] += area * (a * x + b * u + mx * above + nx * below)
    total[2] += area * (a * y + b * v + my * above + ny * below)
    total[3] += area * (a * z + b * w + mz * above + nz * below)


@numba.njit(cache=True, nogil=True, fastmath=True)
def attraction(
    flat: Array, local: Array, blocks: Array, layout: Array, corner: Array, spacing: float, radius: float
) -> Array:
    """Per unit of Gρ: the potential, the blocks' gradient along the chart's axes, and the prisms' in the place's frame.

    `layout` has the first block, the rows and the columns of each level, from single cells up to one block.
    """
    totals, waiting = np.zeros((len(flat), 7)), np.empty((4 * len(layout), 3), np.int64)
    for index in range(len(flat)):
        total, place, height = totals[index], local[index], flat[index, 2]
        scale = 1 + (flat[index, 0] ** 2 + flat[index, 1] ** 2) / (4 * radius * radius)
        stretch = (1 + height / radius) / scale
        waiting[0, 0], waiting[0, 1], waiting[0, 2], count = len(layout) - 1, 0, 0, 1
        while count:
            count -= 1
            level, row, column = waiting[count, 0], waiting[count, 1], waiting[count, 2]
            block = blocks[layout[level, 0] + row * layout[level, 2] + column]
            if block[0] == block[1] and block[2] == 0 and block[4] == 0:
                continue
            width = spacing * (1 << level)
            east, north = corner[0] + (row + 0.5) * width, corner[1] + (column + 0.5) * width
            x, y = east - flat[index, 0], north - flat[index, 1]
            apart = x * x + y * y + max(height - max(block[0], block[1]), 0.0) ** 2
            if apart > (width * (_BLOCK_REACH if level else _PRISM_REACH)) ** 2:
                _block(place, east, north, width, radius, block, total)
            elif level == 0:
                x, y = x * stretch, y * stretch
                level_at = height + (x * x + y * y) / (2 * radius)
                _prism(x, y, width * stretch / 2, block[1] - level_at, block[0] - level_at, total)
            else:
                for i in range(2 * row, min(2 * row + 2, layout[level - 1, 1])):
                    for j in range(2 * column, min(2 * column + 2, layout[level - 1, 2])):
                        waiting[count, 0], waiting[count, 1], waiting[count, 2] = level - 1, i, j
                        count += 1
    return totals
