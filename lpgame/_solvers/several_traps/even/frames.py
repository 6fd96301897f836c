"""Vectors for repelling traps whose marginal is even: A = I, and each site's |v|^2 is its length times k."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from discretize.network import Floats, Ints
from discretize.placements import AtNode, Placement
from lpgame._solvers.several_traps.even.cutting import CutNetwork
from lpgame._solvers.several_traps.even.tuning import EVEN


class Siting:
    """Cells grouped into sites. Cell c is the share `shares[c]` of site `of[c]`, which has `masses` traps."""

    def __init__(self, cut: CutNetwork, of: Ints) -> None:
        self.cut, self.of, lengths = cut, of, cut.graph.lengths
        self._cells = np.split(self.of.argsort(kind="stable"), np.cumsum(np.bincount(self.of))[:-1])
        totals = np.array([math.fsum(lengths[cells].tolist()) for cells in self._cells])
        self.masses, self.shares = totals * cut.traps, lengths / totals[self.of]

    @classmethod
    def compact(cls, cut: CutNetwork, rng: np.random.Generator) -> "Siting":
        """A site for each cell, or for each small neighbourhood if there are many cells."""
        cells, count = len(cut.graph.lengths), max(EVEN.sites, EVEN.sites_per_trap * cut.traps)
        return cls(cut, np.arange(cells) if cells <= count else _compact_groups(cut, count, rng))

    def held(self, attacks: Sequence[Ints]) -> csr_array:
        """The share of each site in each attack."""
        cells, rows = np.concatenate(attacks), np.repeat(np.arange(len(attacks)), list(map(len, attacks)))
        return csr_array((self.shares[cells], (rows, self.of[cells])), (len(attacks), len(self.masses)))

    def placement(self, vectors: Floats, fixed: Sequence[AtNode]) -> Placement:
        """The repelling traps with some fixed ones, each of which has a dimension to itself."""
        cut, count = self.cut, len(fixed)
        sites = [cut.uniform_on(cells, cut.graph.lengths[cells]) for cells in self._cells]
        rows = np.vstack([np.eye(count, count + cut.traps), np.pad(vectors, [(0, 0), (count, 0)])])
        return Placement.repelling([*fixed, *sites], rows.tolist(), count + cut.traps)


def _compact_groups(cut: CutNetwork, count: int, rng: np.random.Generator) -> Ints:
    """The cells nearest to each of some random points. A long group is cut, and no group is empty."""
    lengths, ends, first, _ = cut.graph
    order = np.lexsort(ends.T)
    marks = (np.arange(count) + rng.random(count)) / count
    seeds = ends[order[np.cumsum(lengths[order])[:-1].searchsorted(marks)], 0]
    links = csr_array((lengths, tuple(ends.T.astype(np.int32))), (len(first),) * 2)
    distance, _, nearest = dijkstra(links, False, np.unique(seeds), True, min_only=True)
    near = np.take_along_axis(ends, distance[ends].argmin(axis=1)[:, None], 1).ravel()
    _, groups = np.unique(nearest[near], return_inverse=True)
    order = np.lexsort((distance[near], groups))
    totals = np.bincount(groups, lengths)
    before = np.cumsum(lengths[order]) - lengths[order] / 2 - (np.cumsum(totals) - totals)[groups[order]]
    groups[order] = groups[order] * count + np.clip(before * count / 2, 0, count - 1).astype(np.int64)
    return np.unique(groups, return_inverse=True)[1]


def smooth_vectors(siting: Siting, rng: np.random.Generator) -> Floats:
    """The smoothest eigenvectors of the network's Laplacian, so that near sites have near vectors."""
    cut = siting.cut
    masses = np.maximum(siting.masses, siting.masses.mean() / 100)
    sites = np.repeat(siting.of, 2)
    links = csr_array((np.ones(len(sites)), (cut.graph.ends.ravel(), sites)))
    links.data = 1 / masses[links.indices]
    # Each point joins the sites that meet at it, and is then eliminated.
    through = (links.T @ (links / np.maximum(links.sum(axis=1), 1e-300)[:, None])).toarray()
    laplacian = (np.diag(through.sum(axis=1)) - through) / np.sqrt(np.outer(masses, masses))
    vectors = eigh(laplacian, subset_by_index=(0, cut.traps - 1))[1]
    return vectors + EVEN.noise * np.sqrt(masses / cut.traps)[:, None] * rng.normal(size=vectors.shape)


def nearly_even(vectors: Floats, masses: Floats, turns: int) -> Floats:
    """Rescale the rows and whiten, in turn."""
    for _ in range(turns):
        vectors = _whitened(_rescaled(vectors, masses))
    return _rescaled(vectors, masses)


def evened(vectors: Floats, masses: Floats) -> Floats | None:
    """Vectors with |v|^2 = mass and the squares of A - I summing to at most `unevenness`, if any are found.

    Scaling row e by exp(t(e) / 2) and whitening gives it the mass d/dt(e) of the convex log det A. Turns
    alone can take thousands of steps to bring those to `masses`, so this is Newton's method on t.
    """
    for _ in range(EVEN.newton_steps):
        vectors = nearly_even(vectors, masses, 3)
        if ((vectors.T @ vectors - np.eye(vectors.shape[1])) ** 2).sum() <= EVEN.unevenness:
            return vectors
        white = _whitened(vectors)
        short, roots = masses - (white**2).sum(axis=1), np.sqrt(np.maximum(masses, 1e-12))
        hessian = np.diag(masses - short) - (white @ white.T) ** 2
        damping = 1e-9 + np.abs(short / roots**2).max() / 10
        step = np.linalg.solve(
            hessian / np.outer(roots, roots) + damping * np.eye(len(masses)), short / roots
        )
        step = step / roots / max(1.0, np.abs(step / roots).max() / 2)
        vectors = _whitened(white * np.exp(step / 2)[:, None])
    return None


def _whitened(vectors: Floats) -> Floats:
    values, axes = np.linalg.eigh(vectors.T @ vectors)
    return vectors @ (axes / np.sqrt(values) @ axes.T)


def _rescaled(vectors: Floats, masses: Floats) -> Floats:
    vectors = vectors / np.abs(vectors).max(axis=1, keepdims=True)
    return vectors * np.sqrt(masses / (vectors**2).sum(axis=1))[:, None]
