"""One period on graded grids: for each score, a matrix from the backlog before it to that after."""

import numpy as np
from scipy import sparse

from ...._model.checks import Floats
from .demand import Demand
from .laws import Work, surplus
from .outlines import Outline

_BAND = 20  # scores
_NEGLIGIBLE = 1e-11  # of a weight in a period's matrix
# The widest gap that demand fills, over its blur. The body of a law has much more probability on
# each node than a tail has, so it shows a smaller ripple.
_FILLED, _FILLED_IN_BODY = 1.3, 0.33


class Period:
    """One period, as it acts on a joint law."""

    def __init__(
        self, before: Outline, theta: float, demand: Demand, capacity: float, after: Outline
    ) -> None:
        self._regridding = None
        if theta:
            before, self._regridding = before.thinning(theta)
        self._waiting, self._after, self._capacity = before.grid, after.grid, capacity
        # Much spare capacity brings coarse nodes down to 0, where narrow demand leaves them apart.
        # The narrowest demand does not fill even a gap of 2, from however far that comes down.
        spare, blur = capacity - demand.mean, max(demand.blur, after.unit)
        low, high = self._waiting.nodes[[0, -1]]
        filled = blur * (_FILLED_IN_BODY if before.body else _FILLED) + 1
        if low < spare < high and (blur < 2 or self._waiting.width_near(np.array(spare)) > filled):
            growth, far = after.resolution.growth / 4, 2 * max(before.body, 4 * spare)
            self._waiting, finer = before.grid.refined(spare, blur / 4, growth, far)
            self._regridding = finer if self._regridding is None else self._regridding @ finer
        # An overload carries the atom at 0 into the body, where coarser demand would leave gaps.
        central = max(after.body_spacing // 1, 1) if after.level else np.inf
        self._arriving, self._table = demand.table(capacity, after.unit, central)
        self._atom = not demand.mean or 2 * after.unit < demand.spacing(max(demand.mean, capacity))
        self._kept: Floats | _Packed | None = None

    @property
    def nbytes(self) -> int:
        """The memory that the period and its work take, without its matrices."""
        regridding = 0 if self._regridding is None else self._regridding.nbytes
        return regridding + self._table.nbytes + 8 * self._waiting.size * self._arriving.size

    def keep(self, share: float) -> int:
        """Keep the matrices for later passes, packed if they exceed a share; return their bytes."""
        self._kept = dense = self._matrices(self._capacity)
        if dense.nbytes <= share or len(dense) == 1:
            return dense.nbytes
        self._kept = packed = _Packed(dense)
        return packed.nbytes

    def thinned(self, law: Floats) -> Floats:
        """The law of the jobs that stay, on the grid where they meet the demand."""
        return law if self._regridding is None else law @ self._regridding

    def work(self, law: Floats) -> Work:
        """The jobs that the period has before it."""
        rows = law if len(self._table) > 1 else law.sum(axis=0, keepdims=True)
        return Work(self._waiting, self._arriving, self._table.T @ rows)

    def served(self, law: Floats, capacity: float) -> Floats:
        """The law of max(Q + A − s, 0)."""
        kept = self._kept if capacity == self._capacity else None
        if isinstance(kept, _Packed):
            return kept.after(law)
        return (law[:, None] @ (self._matrices(capacity) if kept is None else kept))[:, 0]

    def _matrices(self, capacity: float) -> Floats:
        """For each score, the weight of each backlog after the period, given each before it."""
        over, widths = surplus(self._waiting, self._arriving, capacity)
        rows = self._after.spread_positive(over, widths, atom=self._atom)
        by_demand = rows.reshape(len(rows), -1)
        return _banded_product(self._table, by_demand).reshape(-1, *rows.shape[1:])


def _banded_product(table: Floats, rows: Floats) -> Floats:
    """table @ rows, a few scores at a time, since neighbouring scores reach only a few demands."""
    product = np.empty((len(table), rows.shape[1]))
    for first in range(0, len(table), _BAND):
        band = table[first : first + _BAND]
        low, high = np.flatnonzero(band.any(axis=0))[[0, -1]]
        np.matmul(band[:, low : high + 1], rows[low : high + 1], out=product[first : first + _BAND])
    return product


class _Packed:
    """A matrix for each score, in about six bytes for each entry that is not negligible.

    Single precision would let probability leak, so each row is scaled back to its total.
    """

    def __init__(self, blocks: Floats) -> None:
        count, rows, columns = blocks.shape
        self._shape = count * columns, count * rows
        single = blocks.astype(np.float32)
        places = np.flatnonzero(abs(single) > _NEGLIGIBLE)
        self._starts = places.searchsorted(columns * np.arange(count * rows + 1)).astype(np.int32)
        row = np.arange(count * rows)
        shifts = np.repeat(columns * (row - row // rows), np.diff(self._starts))
        self._indices = (places - shifts).astype(np.min_scalar_type(count * columns))
        self._weights = single.take(places)
        self._scales = 1 / np.add.reduceat(self._weights, self._starts[:-1], dtype=float)
        self.nbytes: int = self._weights.nbytes + self._indices.nbytes + 12 * row.size

    def after(self, law: Floats) -> Floats:
        """Each row of a joint law, times its matrix."""
        entries = self._weights.astype(float), self._indices.astype(np.int32), self._starts
        image = sparse.csc_array(entries, self._shape) @ (law.ravel() * self._scales)
        return np.asarray(image).reshape(len(law), -1)
