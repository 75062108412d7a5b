"""The relaxation in which each item takes a mix of its patterns, solved by column generation.

It starts with no patterns and no gates, and takes in what its solutions call for. Its rows may be
broken at a fine, so that it always has a point, and prices that lead towards a plan.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from xlproc.models.orders.milp.matrix import Floats, Indices
from xlproc.models.orders.search.patterns.decomposition import Decomposition, Proof
from xlproc.models.orders.search.relaxation import Relaxation
from xlproc.models.orders.search.subproblem import (
    WHOLE,
    Mask,
    Positions,
    least_by,
    programme,
    ranks,
    times,
)

# No weight passes 1. But with any limit at all, the dual simplex method can skip its first phase.
MOST_WEIGHT = 2.0
FREE = -1  # an item that is not held to a pattern


class Master:
    """Columns are numbered as in the whole programme, and so are the points that it gives."""

    def __init__(self, split: Decomposition, duals: Floats | None = None) -> None:
        self._split, self._params, matrix = split, split.params, split.matrix
        self.lower, self.upper = matrix.lower.copy(), matrix.upper.copy()
        self.proves = False  # whether `solve` gives a true bound, or the cost of the best mix
        self.ignores = np.zeros(len(split.choice), dtype=bool)  # passages that need no further row
        self.patterns: Positions = np.zeros(0, np.intp)  # those of the pool that are columns
        self.weights = np.zeros(0)
        self.duals = np.zeros(len(split.linking)) if duals is None else duals
        self.prices = split.prices(self.duals, np.zeros(len(self.ignores)))
        self.cost = self.fines = math.inf  # of the last mix
        self.is_broken = True  # whether it pays a fine
        self._stated = np.zeros(0, np.intp)  # the passages that have rows
        self._is_shut = np.zeros(0, dtype=bool)  # by pattern
        self._items, self.other_work = np.flatnonzero(split.patterned), 0.0
        self.held = np.full(len(split.patterned), FREE)  # by item, the one pattern that it may take
        self._worth = np.zeros(len(split.patterned))

        outside, self._scale, self._by_column = split.outside, *split.scaled_links
        one_each = np.ones(len(self._items))
        lower, upper = (np.append(limit * self._scale, one_each) for limit in split.limits)
        self._height = len(lower)
        same, can_pass = eye_array(self._height, format="csc"), np.isfinite(split.limits[1])
        slack = hstack([same[:, lower > -np.inf], -same[:, np.flatnonzero(can_pass)]])
        real = vstack([self._by_column[outside].T, csr_array((len(self._items), len(outside)))])
        fines = np.full(slack.shape[1], self._params.fine * split.total / split.unit)
        self._width = len(outside) + len(fines)
        columns = (
            np.append(matrix.cost[outside] / split.unit, fines),
            np.append(self.lower[outside], 0 * fines),
            np.append(self.upper[outside], np.inf + fines),
        )
        rows = csr_array(hstack([real, slack]))
        self._lp = Relaxation(programme(*columns, rows, lower, upper), split.poll, self._params)
        self._gates, self._values = split.passages.gates[:, outside], np.zeros(len(outside))

    @property
    def work(self) -> float:
        return self._lp.work + self.other_work

    def limit(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self.lower[columns], self.upper[columns] = lower, upper
        self._lp.limit(np.searchsorted(self._split.outside, columns).astype(np.int32), lower, upper)

    def values(self) -> Floats:
        point = times(self._split.pool.points[self.patterns].T, self.weights)
        point[self._split.outside] = self._values
        return point

    def losses(self) -> Floats:
        """What each pattern of the pool would add to the cost; infinite if its way is shut."""
        pool = self._split.pool
        losses = self._split.pool_costs(self.prices) - self._worth[pool.item]
        return np.where(self._barred(), np.inf, losses)

    def _barred(self) -> Mask:
        pool = self._split.pool
        is_allowed = self.held[pool.item] == FREE
        is_allowed[self.held[self.held != FREE]] = True
        return np.asarray((times(pool.passes, self._shut) > 0) | ~is_allowed)

    def mixed(self) -> Mask:
        """The items that take more than one pattern."""
        items = self._split.pool.item[self.patterns[self.weights > WHOLE]]
        return np.bincount(items, minlength=len(self._worth)) > 1

    def unserved(self) -> Mask:
        """The items whose known patterns are all shut."""
        split = self._split
        return split.patterned & np.isinf(
            least_by(split.pool.item, self.losses(), len(split.usual))
        )

    def solve(self, cutoff: float = math.inf) -> float | None:
        """The cost or bound within the limits, refined only up to `cutoff`. None if HiGHS fails."""
        self._shut = self._split.passages.shut(self.upper)
        is_shut = self._barred()[self.patterns]
        changed = np.flatnonzero(is_shut != self._is_shut).astype(np.int32)
        most = np.where(is_shut[changed], 0.0, MOST_WEIGHT)
        self._lp.limit(changed + self._width, np.zeros(len(changed)), most)
        self._is_shut = is_shut
        self._cover()
        if not self._settle(math.inf if self.proves else cutoff):
            return None
        if self.proves:
            return self.refine(cutoff).bound
        if self.is_broken:  # the pool may only lack the patterns that these limits call for
            self.refine(2 * self._split.total)
        return math.inf if self.is_broken else self.cost

    def refine(self, cutoff: float = math.inf) -> Proof:
        """Look beyond the pool for patterns, while that pays. Returns the best bound on the way."""
        best, tolerance = self._price(), self._params.convergence * abs(self.cost)
        for _ in range(self._params.pricing_rounds * (1 + 3 * self.is_broken)):
            gained = best.bound < cutoff and self._take_in(tolerance) and self._settle()
            if not gained or self.cost - best.bound <= tolerance:
                break
            best = max(best, self._price(), key=lambda proof: proof.bound)
        return best

    def _price(self) -> Proof:
        proof = self._split.price(self.prices, self.lower, self.upper)
        self.other_work += proof.work
        return proof

    def _cover(self) -> None:
        """Give patterns to each item whose own are all shut, lest its fine upset the prices."""
        split = self._split
        lacks = split.patterned.copy()
        lacks[split.pool.item[self.patterns[~self._is_shut]]] = False
        if lacks.any():
            if self.unserved().any():
                self._price()
            losses = self.losses()
            self._add_best(np.flatnonzero(lacks[split.pool.item] & (losses < np.inf)), losses)

    def _settle(self, cutoff: float = math.inf) -> bool:
        """Solve over the pool, with all the gates that matter, until `cutoff` is out of reach."""
        while (cost := self._lp.solve()) is not None and cost < math.inf:
            self._read(cost)
            least_gain = max(self._params.least_gain * abs(self.cost), self.cost - cutoff)
            if not self._take_in(least_gain) | self._state_gates():
                return True
        return False

    def _read(self, cost: float) -> None:
        split, count = self._split, len(self._split.linking)
        values, duals = self._lp.values(), self._lp.duals() * split.unit
        self._values, fined, self.weights = np.split(values, [len(split.outside), self._width])
        self.cost, self.is_broken = cost * split.unit, fined.sum() > WHOLE
        self.fines = float(fined.sum()) * self._params.fine * split.total
        self.duals, self._worth[self._items] = (
            duals[:count] * self._scale,
            duals[count : self._height],
        )
        tolls = np.bincount(self._stated, -duals[self._height :], len(self.ignores)).astype(float)
        self.prices = split.prices(self.duals, tolls)
        self.other_work += self._params.reading_work * (len(split.pool.item) + 20_000)

    def _take_in(self, least_gain: float) -> bool:
        """Add the pool's patterns that lower the cost, if together they promise so much."""
        losses = self.losses()
        losses[self.patterns] = np.inf
        better = np.flatnonzero(losses < -WHOLE * self._split.unit)
        gains = least_by(self._split.pool.item[better], losses[better], len(self._worth))
        if -gains.clip(max=0.0).sum() <= least_gain:
            return False
        if self.is_broken:  # at the prices of fines, nearly every pattern of a supplier looks good
            best = np.argsort(gains, kind="stable")[: self._params.items_at_once]
            better = better[np.isin(self._split.pool.item[better], best)]
        self._add_best(better, losses)
        return True

    def _add_best(self, hopeful: Positions, losses: Floats) -> None:
        places = ranks(self._split.pool.item[hopeful], losses[hopeful])
        self._add(hopeful[places < self._params.columns_at_once])

    def _add(self, new: Positions) -> None:
        split, pool = self._split, self._split.pool
        points, rows = pool.points[new], np.searchsorted(self._items, pool.item[new])
        choice = eye_array(len(self._items), format="csr")[rows]
        entries = [points @ self._by_column, choice, pool.passes[new][:, self._stated]]
        costs = times(points, split.matrix.cost) / split.unit
        self._lp.add_columns(costs, hstack(entries, "csr"), MOST_WEIGHT)
        self.patterns = np.append(self.patterns, new)
        self.weights = np.append(self.weights, np.zeros(len(new)))
        self._is_shut = np.append(self._is_shut, np.zeros(len(new), dtype=bool))

    def _state_gates(self) -> bool:
        """Add a row for each passage that is used more than its gate is open."""
        passages, gates = self._split.passages, self._gates
        weights = np.bincount(self.patterns, self.weights, len(self._split.pool.item))
        excess = weights @ self._split.pool.passes - (gates @ self._values)[passages.gate]
        new = np.flatnonzero((excess > WHOLE) & ~passages.is_own & ~self.ignores)
        if not len(new):
            return False
        # A gate of several columns, such as a fleet, is cheap to open: one row at a time will do.
        new = new[(passages.switch[new] >= 0) | (ranks(passages.gate[new], -excess[new]) == 0)]
        self._state(new)
        return True

    def _state(self, passages: Positions) -> None:
        """Rows that keep the use of each of these passages within its gate's opening."""
        split, count = self._split, len(passages)
        gates = self._gates[split.passages.gate[passages]]
        fines = csr_array((count, self._width - len(split.outside)))
        uses = csr_array(split.pool.passes[self.patterns][:, passages].T)
        self._lp.add_rows(hstack([-gates, fines, uses], "csr"), np.zeros(count))
        self._stated, self.ignores[passages] = np.append(self._stated, passages), True

    def _set_fines(self, short: Floats, unserved: Floats, over: Floats) -> None:
        """For each unit by which a linking row is short or over, and for each item left out."""
        has_lower, has_upper = np.isfinite(self._split.limits)
        fines = np.concatenate([short[has_lower], unserved, over[has_upper]]) / self._split.unit
        self._lp.set_costs(np.arange(self._width - len(fines), self._width, dtype=np.int32), fines)
