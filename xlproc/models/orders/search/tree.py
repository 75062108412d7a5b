"""Branch and bound on a few columns, with all others left fractional.

Suppliers and trucks decide most of the cost, and are few. HiGHS would branch on quantities too.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from xlproc.models.orders.milp.matrix import Floats, Kind, Matrix
from xlproc.models.orders.search.params import SearchParams
from xlproc.models.orders.search.relaxation import Solvable
from xlproc.models.orders.search.subproblem import WHOLE, Mask

Limits = tuple[Floats, Floats]  # lower and upper


class Leaf(NamedTuple):
    """A point that is whole in the chosen columns."""

    cost: float
    values: Floats


class _Node(NamedTuple):
    bound: float
    number: int  # settles ties, in favour of the newest
    lower: Floats
    upper: Floats
    branch: tuple[int, int, float] | None = None  # 0 for down or 1 for up, column, distance


class Brancher:
    """What trees on the same columns share: the relaxation, and what branching has cost so far."""

    def __init__(
        self, matrix: Matrix, chosen: Mask, relaxation: Solvable, params: SearchParams
    ) -> None:
        self.columns = np.flatnonzero(chosen).astype(np.int32)
        self.relaxation, self.params = relaxation, params
        self.limits: Limits = matrix.lower[self.columns], matrix.upper[self.columns]
        self.is_switch = matrix.columns_about.what[self.columns] != Kind.TRUCK
        self.owners = matrix.columns_about.supplier[self.columns]
        self.urgent = matrix.columns_about.item[self.columns] < 0  # suppliers and trucks
        self.rounds_up = False  # in a dive, which then takes only as many steps as switches go on
        self._rises = np.zeros((2, len(self.columns)))
        self._trials = np.zeros((2, len(self.columns)))

    def solve(self, node: _Node, cutoff: float) -> float | None:
        self.relaxation.limit(self.columns, node.lower, node.upper)
        cost = self.relaxation.solve(cutoff)
        if node.branch and cost is not None and min(cost, cutoff) < math.inf:
            side, column, distance = node.branch
            self._rises[side, column] += max(0.0, min(cost, cutoff) - node.bound) / distance
            self._trials[side, column] += 1
        return cost

    def pick(self, fractions: Floats, diving: bool) -> tuple[int, int]:
        """The column to branch on, and the side to try first."""
        usual = (self._rises.sum() + 1e-9) / (self._trials.sum() + 1)
        down, up = (self._rises + 0.01 * usual) / (self._trials + 0.01)
        down, up = down * fractions, up * (1 - fractions)
        merit = -np.minimum(fractions, 1 - fractions) if diving else down * up
        split = fractions > WHOLE
        if diving and self.rounds_up:
            return int(fractions.argmax()), 1
        urgent = split & self.urgent
        column = int(np.where(urgent if urgent.any() else split, merit, -np.inf).argmax())
        return column, int(fractions[column] > 0.5 if diving else up[column] < down[column])


class Tree:
    """A search that can be taken up again where it stopped."""

    def __init__(
        self,
        brancher: Brancher,
        limits: Limits | None = None,
        settle: Callable[[], float] | None = None,
    ) -> None:
        """It keeps within `limits` on the chosen columns. `settle` may raise a leaf's bound."""
        self._brancher, self._numbers, self._settle = brancher, count(0, -1), settle
        lower, upper = limits or brancher.limits
        self._next: _Node | None = _Node(-math.inf, next(self._numbers), lower, upper)
        self._waiting: list[_Node] = []
        self._closed = math.inf  # the least bound of the nodes that are done with

    @property
    def bound(self) -> float:
        """No point of the tree's programme costs less."""
        nodes = [self._next, *self._waiting[:1]]
        return min([self._closed, *(node.bound for node in nodes if node)])

    @property
    def finished(self) -> bool:
        return self._next is None and not self._waiting

    def next_leaf(
        self, cutoff: float, until: float, hopeless: float = math.inf, dead_ends: float = math.inf
    ) -> Leaf | None:
        """A leaf that costs less than `cutoff`, if one turns up before the work reaches `until`.

        It also stops at a node that costs more than `hopeless`, and after so many `dead_ends`.
        """
        while not self.finished and self._brancher.relaxation.work < until and dead_ends > 0:
            # It stays in `_next` while it is solved, so that a stop leaves the bound true.
            node = self._next = self._next or self._take(newest=cutoff == math.inf)
            cost = node.bound if node.bound >= cutoff else self._brancher.solve(node, cutoff)
            self._next = None
            if (
                self._settle and cost is not None
            ):  # a Lagrangian bound can fall short of its parent's
                cost = max(cost, node.bound)
            if cost is None or cost >= cutoff:
                self._closed = min(self._closed, node.bound if cost is None else cost)
                dead_ends -= 1
                continue
            values = self._brancher.relaxation.values()
            chosen = np.clip(values[self._brancher.columns], node.lower, node.upper)
            if not np.any(_fractions(chosen) > WHOLE):
                self._close(node._replace(bound=cost, branch=None))
                return Leaf(cost, values)
            self._next = node = node._replace(bound=cost, branch=None)
            if cost > hopeless:
                break
            self._split(node, chosen, cutoff)
        return None

    def _close(self, leaf: _Node) -> None:
        """Settling a leaf is dear, so it waits until no other node has a lower bound."""
        if self._settle and self._waiting and self._waiting[0].bound < leaf.bound:
            heapq.heappush(self._waiting, leaf)
            return
        self._next = leaf  # should settling be stopped
        bound = max(leaf.bound, self._settle()) if self._settle else leaf.bound
        self._closed, self._next = min(self._closed, bound), None

    def _take(self, newest: bool) -> _Node:
        """The most promising node; but a dive that has failed goes back only as far as it must."""
        if not newest:
            return heapq.heappop(self._waiting)
        node = self._waiting.pop(
            min(range(len(self._waiting)), key=lambda n: self._waiting[n].number)
        )
        heapq.heapify(self._waiting)
        return node

    def _split(self, node: _Node, values: Floats, cutoff: float) -> None:
        column, side = self._brancher.pick(_fractions(values), diving=cutoff == math.inf)
        lower, upper, value = node.lower.copy(), node.upper.copy(), values[column]
        upper[column], lower[column] = math.floor(value), math.ceil(value)
        halves = [
            _Node(node.bound, next(self._numbers), node.lower, upper, (0, column, value % 1)),
            _Node(node.bound, next(self._numbers), lower, node.upper, (1, column, -value % 1)),
        ]
        first, second = halves[side], halves[1 - side]
        # A switch that is nearly on may still be ruinous to turn on, and a dive never looks back.
        if cutoff == math.inf and self._brancher.is_switch[column] and not self._brancher.rounds_up:
            first = self._weighed(first)
            if first.bound - node.bound > self._brancher.params.steep * abs(node.bound):
                first, second = sorted((first, self._weighed(second)))
        self._next = first
        heapq.heappush(self._waiting, second)
        # A tree that is there for its bound does not follow a branch far above that.
        least = self._waiting[0].bound
        if self._settle and first.bound - least > self._brancher.params.plunge * (cutoff - least):
            self._next = heapq.heapreplace(self._waiting, first)

    def _weighed(self, node: _Node) -> _Node:
        cost = self._brancher.solve(node, math.inf)
        return node if cost is None else node._replace(bound=cost, branch=None)


def _fractions(values: Floats) -> Floats:
    return values - np.floor(values + WHOLE)
