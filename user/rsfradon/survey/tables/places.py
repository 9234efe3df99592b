"""The one interpolation along the line: which picked places count at a gather, and by how much."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray

# The numbers of some places, and their weights, which add up to 1.
Shares = tuple[ndarray, ndarray]
# A large table is triangulated only near each gather, on one of these numbers of points.
_NEARBY = 40, 400, 4000


class Places:
    """The `points` are distinct and sorted, with one coordinate each or more.

    Values are linear between them, and constant beyond. In 3-D that is bilinear on a full grid,
    and over triangles otherwise. Scattered points of three coordinates serve where nearest.
    """

    def __init__(self, points: ndarray) -> None:
        self.points, self._axes = points, [np.unique(column) for column in points.T]

    def shares(self, at: ndarray) -> Shares:
        if np.prod([len(axis) for axis in self._axes]) == len(self.points):
            numbers, weights = np.zeros(1, int), np.ones(1)
            for axis, value in zip(self._axes, at, strict=True):
                along, shares = _between(axis, value)
                numbers = np.add.outer(numbers * len(axis), along).ravel()
                weights = np.outer(weights, shares).ravel()
            return numbers, weights
        if self.points.shape[1] > 2:
            return np.linalg.norm(self.points - at, axis=1).argmin(keepdims=True), np.ones(1)
        if len(self.points) > _NEARBY[-1]:
            return self._among_the_nearest(at)
        direction = self.points[-1] - self.points[0]
        if not np.any((self.points - self.points[0]) @ [direction[1], -direction[0]]):
            return _between(self.points @ direction, at @ direction)
        return self._in_triangles(at)

    def _among_the_nearest(self, at: ndarray) -> Shares:
        """Interpolate among ever more of the nearest points, until they surround the place."""
        for count in _NEARBY:
            nearest = np.sort(self._tree.query(at, count)[1])
            numbers, weights = Places(self.points[nearest]).shares(at)
            if np.allclose(weights @ self.points[nearest[numbers]], at, 0, 1e-6):
                break
        return nearest[numbers], weights

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.points, balanced_tree=False)

    @cached_property
    def _triangles(self) -> Any:
        from scipy.spatial import Delaunay

        return Delaunay(self.points)

    def _in_triangles(self, at: ndarray) -> Shares:
        triangles = self._triangles
        if (found := int(triangles.find_simplex(at))) >= 0:
            corners = triangles.simplices[found]
            matrix = np.vstack([(self.points[corners] - at).T, np.ones(3)])
            return corners, np.linalg.solve(matrix, [0, 0, 1])
        # Outside them all, the nearest point of their outline serves.
        starts, ends = np.moveaxis(self.points[triangles.convex_hull], 1, 0)
        edges = ends - starts
        along = np.clip(np.vecdot(at - starts, edges) / np.vecdot(edges, edges), 0, 1)
        nearest = np.linalg.norm(starts + along[:, None] * edges - at, axis=1).argmin()
        return triangles.convex_hull[nearest], np.array([1 - along[nearest], along[nearest]])


def _between(rising: ndarray, value: float) -> Shares:
    index, share = divmod(float(np.interp(value, rising, np.arange(len(rising)))), 1)
    return np.array([int(index), int(index) + (share > 0)]), np.array([1 - share, share])
