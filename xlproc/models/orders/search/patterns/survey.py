"""Which panels look good, and a bound on them all, at prices learnt from the panels tried."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from xlproc.models.orders.milp.matrix import Floats, Kind
from xlproc.models.orders.search.incumbent import Incumbent
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.gates import GateChoice
from xlproc.models.orders.search.patterns.master import Master
from xlproc.models.orders.search.patterns.mends import mends
from xlproc.models.orders.search.patterns.panel import Panel
from xlproc.models.orders.search.patterns.swaps import Swaps
from xlproc.models.orders.search.patterns.tariffs import Prices
from xlproc.models.orders.search.subproblem import Mask, shared_label, times
from xlproc.models.orders.search.tree import Brancher, Limits, Tree


class Survey:
    """An opening has a 0 or 1 for each of the decomposition's `choices`."""

    def __init__(self, split: Decomposition, rng: np.random.Generator) -> None:
        self._split, self._params, self._rng, matrix = split, split.params, rng, split.matrix
        self._about = matrix.columns_about.take(split.choices)
        # The rows of one supplier, whose duals can change without upsetting any other's.
        self._is_private = shared_label(matrix, matrix.columns_about.supplier)[split.linking] >= 0
        self._lower, self._upper = matrix.lower[split.choices], matrix.upper[split.choices]
        self._guess, self._sizes = self._upper, abs(split.links)
        self._mends: list[tuple[Floats, Floats]] = []  # rows on the gates, and their least
        self.proof = split.alone
        master = Master(split)
        master.ignores = split.choice >= 0
        master.solve()
        self.prices = master.prices

    def choose(self) -> bool:
        """Choose the gates at the latest prices, with fractions allowed. False if none will do."""
        self._gates = GateChoice(self._split, self.prices, self._guess)
        if self._gates.solve() in (None, math.inf):
            return False
        self._chosen = self._gates.prices()  # before the mends, which prove nothing
        for mend in self._mends:
            self._gates.require(*mend)
        if self._mends and self._gates.solve() in (None, math.inf):
            return self._forget() and self.choose()
        self._guess = self._gates.values()[self._split.choices]
        self._gates.rounds = self._params.benders_rounds_in_dive
        return True

    def widen(self, opening: Floats) -> None:
        """From now on, open some gate that this opening leaves shut."""
        self._require((self._upper - opening)[None], opening)

    def _require(self, changes: Floats, opening: Floats) -> None:
        if len(rows := changes[changes.sum(axis=1) >= 1]):
            self._mends.append((rows * (1 - 2 * opening), 1 - rows @ opening))
            self._gates.require(*self._mends[-1])

    def _forget(self) -> bool:
        """Drop the older half of the mends, as some must be wrong. False if there are none."""
        count = len(self._mends)
        del self._mends[: (count + 1) // 2]
        return count > 0

    def bound(self) -> float:
        """A true bound, at the prices of the last choice."""
        matrix = self._split.matrix
        self.proof = self._split.price(self._chosen, matrix.lower, matrix.upper)
        return self.proof.bound

    def learn(self, panel: Panel, step: float) -> None:
        """Move the prices towards a panel's. They say nothing of the parts that it shuts."""
        split = self._split
        if panel.is_broken:
            self._require(mends(split, panel), panel.opening)
        goal = self._filled_in(panel.prices, panel.opening)
        # Fines show which way to go, but would go much too far.
        change = split.without_choices(goal).columns - split.without_choices(self.prices).columns
        shift = np.abs(times(split.pool.points, change)).sum()
        most = self._params.price_step * split.usual[split.pool.item].sum()
        self.prices = split.between(
            self.prices, goal, most / shift if step * shift > most else step
        )

    def _filled_in(self, own: Prices, opening: Floats) -> Prices:
        """A panel's prices, and the survey's for what it leaves shut."""
        split, is_open, known = self._split, self._open_parts(opening), self.prices
        structure, columns = split.structure, np.zeros(len(split.matrix.cost) + 1)
        columns[structure.amount[is_open]] = columns[structure.switch[is_open]] = 1.0
        is_idle = self._is_private & (self._sizes @ columns[:-1] == 0)
        is_supplying = np.isin(split.surcharged, structure.supplier[is_open])
        return split.prices(
            np.where(is_idle, known.duals, own.duals),
            np.where(is_open @ split.passages.of_part == 0, known.tolls, own.tolls),
            np.where(is_supplying, own.surcharges, known.surcharges),
        )

    def swaps(self, opening: Floats, own: Prices, rise: float) -> Floats:
        """The openings one swap away that add under `rise` at its own prices, best first."""
        prices = self._split.without_choices(self._filled_in(own, opening))
        return self._swaps.near(opening, prices, rise)

    @cached_property
    def _swaps(self) -> Swaps:
        return Swaps(self._split)

    def dive(self, limits: Limits | None = None) -> list[Floats]:
        """A whole opening near the last choice, if one is found."""
        matrix, choices, gates = self._split.matrix, self._split.choices, self._gates
        is_choice = np.isin(np.arange(len(matrix.cost)), choices)
        brancher = Brancher(matrix, is_choice, gates, self._params)
        brancher.rounds_up = True
        until = gates.work + self._params.short_dive_work
        leaf = Tree(brancher, limits).next_leaf(math.inf, until, dead_ends=self._params.dead_ends)
        return [self._without_idle(leaf.values[choices].round())] if leaf else []

    def rounded(self, mix: Floats) -> list[Floats]:
        """A whole opening with the gates that a mix has mostly open, and few that it shuts."""
        lower = np.where(mix > self._params.mostly_open, self._upper, self._lower)
        upper = np.where(mix < self._params.nearly_shut, self._lower, self._upper)
        return self.dive((lower, upper)) or self.dive((lower, self._upper))

    def _open_parts(self, opening: Floats) -> Mask:
        passages, upper = self._split.passages, self._split.matrix.upper.copy()
        upper[self._split.choices] = opening
        is_open: Mask = times(passages.of_part, passages.shut(upper)) == 0
        return is_open

    def _without_idle(self, opening: Floats) -> Floats:
        """A supplier with all its lots shut may be left open for nothing, and owe its minimum."""
        split = self._split
        is_passed = (self._open_parts(opening) @ split.passages.of_part > 0) & (split.choice >= 0)
        is_busy = np.bincount(split.choice[is_passed], minlength=len(opening)) > 0
        return np.where(is_busy, opening + 0.0, self._lower)

    def any_opening(self, incumbent: Incumbent) -> list[Floats]:
        """A dive's opening near the last choice, or else one from HiGHS."""
        if found := self.dive():
            return found
        if (opening := self._gates.whole(incumbent)) is None:
            self._forget()
        return [] if opening is None else [self._without_idle(opening)]

    def around(self, opening: Floats, rise: float, at_random: bool) -> list[Floats]:
        """Openings with a supplier more, less or swapped, best first, up to `rise` dearer."""
        rng, owner, lower = self._rng, self._about.supplier, self._lower
        members, ceiling = np.unique(owner[opening > 0]), self._gates.estimate(opening) + rise
        limits = [(np.where(self._about.what == Kind.USED, opening, lower), self._upper)]
        for member in rng.permutation(members)[: self._params.most_swaps]:
            shut = free = owner == member
            if at_random:  # or the same newcomers would come up again
                barred = np.setdiff1d(rng.choice(owner, len(members) // 2), members)
                shut = shut | np.isin(owner, barred)
                free = free | np.isin(owner, rng.choice(members, rng.integers(3)))
            limits.append((np.where(free, lower, opening), np.where(shut, lower, self._upper)))
        found = [(self._gates.estimate(near), near) for own in limits for near in self.dive(own)]
        return [near for cost, near in sorted(found, key=lambda pair: pair[0]) if cost < ceiling]
