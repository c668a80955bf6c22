"""Usage: assemble.py SIDE. Times vectorised assembly of P1 stiffness and load on a square."""

import json
import sys
from time import perf_counter

import numpy
from scipy.sparse import coo_matrix

side = int(sys.argv[1])
x, y = (axis.ravel() for axis in numpy.meshgrid(*[numpy.linspace(0, 1, side + 1)] * 2))
a = (numpy.arange(side) + (side + 1) * numpy.arange(side)[:, None]).ravel().astype(numpy.int32)
b, c, d = a + 1, a + side + 2, a + side + 1
cells = numpy.stack([b, c, a, d, a, c], axis=1).reshape(-1, 3)


def assemble():
    after, before = cells[:, [1, 2, 0]], cells[:, [2, 0, 1]]
    dx, dy = x[before] - x[after], y[before] - y[after]
    area = (dx[:, 0] * dy[:, 1] - dx[:, 1] * dy[:, 0]) / 2
    local = dx[:, :, None] * dx[:, None, :]
    local += dy[:, :, None] * dy[:, None, :]
    local /= 4 * area[:, None, None]
    rows, columns = numpy.repeat(cells, 3, axis=1), numpy.tile(cells, 3)
    matrix = coo_matrix((local.ravel(), (rows.ravel(), columns.ravel()))).tocsr()
    return matrix, numpy.bincount(cells.ravel(), numpy.repeat(area / 3, 3))


seconds = []
for _ in range(2):
    start = perf_counter()
    matrix, load = assemble()
    seconds.append(perf_counter() - start)
checksum = float(numpy.abs(matrix.data).sum() * load.sum())
print(json.dumps({"first": seconds[0], "again": seconds[1], "checksum": checksum}))
