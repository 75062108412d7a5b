"""One choice of gates, such as a set of suppliers, taken as far towards a plan as it deserves."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import islice

import numpy as np

from xlproc.models.orders.milp.matrix import Floats, Kind
from xlproc.models.orders.search.incumbent import Incumbent
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.master import Master
from xlproc.models.orders.search.patterns.selection import select, select_largest_first
from xlproc.models.orders.search.patterns.tariffs import Prices
from xlproc.models.orders.search.stage import Stage
from xlproc.models.orders.search.tree import Brancher, Leaf, Tree

Proposer = Callable[[Floats, Prices, float], Floats]  # as `Survey.swaps`


class Panel:
    """Its cost is `relaxed` at first, then `switched` with whole thresholds, such as for rebates,
    then `staged` with whole fleets too, and at last `planned` with one pattern for each item."""

    def __init__(
        self, split: Decomposition, opening: Floats, prices: Prices, rng: np.random.Generator
    ) -> None:
        self._split, self.opening, about = split, opening, split.matrix.columns_about
        self._master = master = Master(split, prices)
        master.limit(split.choices, opening, opening)
        master.solve()
        if split.is_small:  # on larger events, cuts would slow down the swaps
            master.tighten(split.params.cut_rounds)
        self.proof = master.refine()
        self.relaxed, self.is_broken = master.cost, master.is_broken
        self.fines, self.unserved = master.fines, master.unserved()
        self.prices = master.prices
        self.switched = self.planned = math.inf
        self.mixed = np.zeros(len(split.usual), dtype=bool)  # items, in the mix last planned from
        chosen = split.weighty.copy()
        chosen[split.choices] = False
        self._stage = Stage(
            Brancher(split.matrix, chosen, master, split.params), rng, split.params.short_dive_work
        )
        self._switches = Brancher(
            split.matrix, chosen & (about.what != Kind.TRUCK), master, split.params
        )

    @property
    def staged(self) -> float:
        return self._stage.best.cost if self._stage.best else math.inf

    def switch(self, cutoff: float) -> None:
        """Choose the thresholds to reach, but give up at the cost `cutoff`."""
        params = self._split.params
        limits = self._master.work + params.short_dive_work, cutoff, params.dead_ends
        if not self.is_broken and (leaf := Tree(self._switches).next_leaf(math.inf, *limits)):
            self._hold(self.opening, leaf)

    def _hold(self, opening: Floats, leaf: Leaf) -> None:
        brancher = self._stage.brancher
        self.opening, self._leaf, self.switched = opening, leaf, leaf.cost
        held = leaf.values[brancher.columns].round()
        lower, upper = (np.where(brancher.is_switch, held, end) for end in brancher.limits)
        self._stage.starts, self._thresholds = [(lower, upper)], held[brancher.is_switch]

    def improve(self, incumbent: Incumbent, swaps: Proposer, passed: dict[bytes, float]) -> None:
        """Swap gates while that lowers `switched`. Each trial starts from the last, so is quick.

        If that leads to an opening that another panel has `passed` at no higher cost, it stays as
        it was: with whole fleets it may yet be the better one.
        """
        split, master, params = self._split, self._master, self._split.params
        start, planned, failed = (self.opening, self._leaf), incumbent.cost, set[bytes]()
        least_gain = params.convergence * split.total
        while self._resume():
            master.refine()
            self.switched = min(self.switched, master.cost)
            if self.switched > passed.get(self.opening.tobytes(), math.inf) - least_gain:
                self._hold(*start)
                break
            passed[self.opening.tobytes()] = self.switched
            if self.switched < planned - params.large_gain * split.total:  # time may run out
                self.plan(incumbent, 0)
                planned = self.switched
            near = swaps(self.opening, master.prices, -least_gain)
            fresh = (own for own in near if (own - self.opening).tobytes() not in failed)
            for opening in islice(fresh, params.failed_swaps):
                if leaf := self._swapped(opening):
                    self._hold(opening, leaf)
                    break
                failed.add((opening - self.opening).tobytes())
            else:
                break
        self._resume()
        self.relaxed -= start[1].cost - self.switched

    def _resume(self) -> bool:
        """Solve at the panel's own gates and thresholds."""
        self._master.limit(self._split.choices, self.opening, self.opening)
        self._master.limit(self._switches.columns, self._thresholds, self._thresholds)
        return self._master.solve() not in (None, math.inf)

    def _swapped(self, opening: Floats) -> Leaf | None:
        """A cheaper point there, for which only the suppliers concerned change their thresholds."""
        split, master, params = self._split, self._master, self._split.params
        concerned = split.matrix.columns_about.supplier[split.choices[opening != self.opening]]
        is_free = np.isin(self._switches.owners, concerned)
        lower, upper = (np.where(is_free, end, self._thresholds) for end in self._switches.limits)
        master.limit(split.choices, opening, opening)
        cutoff = self.switched - params.convergence * split.total
        tree, until = Tree(self._switches, (lower, upper)), master.work + params.swap_work
        return tree.next_leaf(cutoff, until, dead_ends=params.dead_ends)

    def stage(self, work: float, cutoff: float = math.inf) -> None:
        if self._stage.starts:  # its first dive
            self._master.limit(self._stage.brancher.columns, *self._stage.starts[-1])
            self._master.solve()
            self._master.tighten(self._split.params.cut_rounds)
        self._stage.advance(work, cutoff)

    def plan(self, incumbent: Incumbent, extra: int) -> None:
        """Offer a plan that is near the best fleets, if any are chosen."""
        split, master, columns = self._split, self._master, self._stage.brancher.columns
        if self._stage.best:
            counts = self._stage.best.values[columns].round()
            master.limit(columns, counts, counts)
            master.solve()
            master.refine()
        self.mixed = master.mixed()
        for more in (0, split.params.most_patterns):
            if (cost := select(incumbent, split, master, extra + more)) < math.inf:
                break
        if self._stage.best and master.cost + split.params.poor_fit * split.total < incumbent.cost:
            cost = min(cost, select_largest_first(incumbent, split, master, extra))
        self.planned = min(self.planned, cost)
