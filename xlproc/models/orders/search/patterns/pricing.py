"""The cheapest ways to cover each item by itself, and a true bound on what any way costs.

A beam search over all items at once. It adds one line at a time, in order of unit price, so each
line but the last is as large as it can be, or a pack or two less. Smaller sizes are left open, as a
refund for what the last line overshoots. Whatever the beam drops leaves its bound behind.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from xlproc.models.orders.milp.matrix import Floats, Indices, Structure
from xlproc.models.orders.milp.parts import spans
from xlproc.models.orders.search.params import SearchParams
from xlproc.models.orders.search.subproblem import Mask, Positions, least_by, ranks

DUST = 1e-9  # share of a quantity


class Tariff(NamedTuple):
    """What each part costs. No `fixed`, `charge` or sum of `unit` and `surplus` is negative."""

    fixed: Floats
    unit: Floats
    surplus: Floats  # on top of `unit`, for a unit beyond the need
    shared: Positions  # by part and place: the names of charges that several offers pay only once
    charge: Floats  # likewise
    low: Floats
    high: Floats  # 0 if the part is shut


class Patterns(NamedTuple):
    """By pattern and line. A line that is not used has the part -1."""

    part: Positions
    quantity: Floats
    served: Floats


def in_packs(quantity: Floats, pack: Floats) -> Floats:
    """Rounded up, where there is a pack."""
    packs = quantity / np.where(pack > 0, pack, 1.0)
    return np.where(pack > 0, np.ceil(packs - np.minimum(DUST * abs(packs), 1e-3)) * pack, quantity)


class _States(NamedTuple):
    """Patterns in the making."""

    item: Positions
    part: Positions  # by state and line
    quantity: Floats
    place: Positions  # of the last line among the candidates
    cost: Floats
    rest: Floats  # still to cover; negative if overshot
    sources: Positions
    refund: Floats  # the highest unit price among the lines that may shrink,
    give: Floats  # and by how much they may
    surplus: Floats  # the least of the lines' prices for surplus

    def take(self, chosen: Positions | Mask) -> _States:
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return _States(*(field.take(rows, axis=0) for field in self))  # type: ignore[arg-type]

    def settled_cost(self) -> Floats:
        """The least that these lines cost once what they overshoot is given back or left over."""
        over = np.maximum(-self.rest, 0.0)
        saved = np.minimum(-self.refund - self.surplus, 0.0) * np.minimum(over, self.give)
        return np.asarray(self.cost + self.surplus * over + saved)


class Pricing:
    """One search. `best` and `bound` are by item, and infinite where nothing covers it."""

    def __init__(
        self,
        structure: Structure,
        tariff: Tariff,
        margin: Floats,
        widths: Positions,
        most_branches: int,
        params: SearchParams,
    ) -> None:
        """Patterns that cost up to an item's `margin` more than its best are kept too.

        An item's `widths` multiplies its beam, and the sizes that are tried for each line.
        """
        self._structure, self._tariff, self._params = structure, tariff, params
        self._margin, self._widths, self._most_branches = margin, widths, most_branches
        self._wanted = structure.wanted[structure.item]
        self._cap = structure.most_share * self._wanted
        self._serves = np.minimum(tariff.high, self._cap)
        self.best = np.full(len(structure.wanted), np.inf)
        self._dropped = self.best.copy()
        parts = np.flatnonzero(tariff.high > 0)
        self.singles = self._first(parts)
        self.singles = self.singles.take(self._complete(self.singles))
        self._found = [self.singles]
        self._rank(self._promising(parts))
        states = self._first(self._parts)
        for lines in range(1, params.most_lines):
            states = self._narrowed(self._sized(states), params.beam)
            if not len(states.item):
                break
            states = self._extended(states)
            done = states.take(self._complete(states))
            self._found.append(done.take(done.settled_cost() <= self._limit(done.item)))
            if lines + 1 == params.most_lines:
                self._narrowed(self._sized(states), 0)
        self.bound: Floats = np.minimum(self.best, self._dropped)

    def patterns(self, most: int, singles: bool = False) -> Patterns:
        """The best few of each item, and if asked every part that covers its item alone."""
        width = len(self._found)
        item = np.concatenate([states.item for states in self._found])
        cost = np.concatenate([states.settled_cost() for states in self._found])
        part, quantity = np.full((len(item), width), -1), np.zeros((len(item), width))
        end = 0
        for lines, states in enumerate(self._found, 1):
            start, end = end, end + len(states.item)
            part[start:end, :lines], quantity[start:end, :lines] = states.part, states.quantity
        kept = cost <= self._limit(item)
        kept[kept] = ranks(item[kept], cost[kept]) < most
        kept[: len(self.singles.item)] |= singles
        part, quantity = part[kept], quantity[kept]
        # What is overshot may be less than a pack of the first line. Then a larger last line pays.
        each, last = np.arange(len(part)), (part >= 0).sum(axis=1) - 1
        over, pack = quantity.sum(axis=1) - self._wanted[part[:, 0]], self._structure.pack
        more = in_packs(in_packs(over, pack[part[:, 0]]) - over, pack[part[each, last]])
        larger = quantity.copy()
        larger[each, last] += more
        fits = (last > 0) & (more > 0) & (larger[each, last] <= self._serves[part[each, last]])
        return self._trimmed(np.vstack([part, part[fits]]), np.vstack([quantity, larger[fits]]))

    def _limit(self, item: Positions | Indices) -> Floats:
        return np.asarray(self.best + self._margin)[item]

    def _first(self, parts: Positions) -> _States:
        count, item = len(parts), self._structure.item[parts].astype(np.intp)
        none, no_line = np.zeros(count), np.zeros((count, 0), np.intp)
        rest, place = self._wanted[parts], np.arange(count)
        empty = _States(
            item,
            no_line,
            np.zeros((count, 0)),
            place,
            none,
            rest,
            0 * item,
            none,
            none,
            none + np.inf,
        )
        return self._with_line(empty, parts)

    def _with_line(self, states: _States, part: Positions) -> _States:
        """Each state with one more line, as large as is of use."""
        structure, tariff = self._structure, self._tariff
        quantity = in_packs(np.minimum(states.rest, self._cap[part]), structure.pack[part])
        quantity = quantity.clip(tariff.low[part], tariff.high[part])
        served = np.minimum(quantity, self._cap[part])
        paid = tariff.shared[part][:, :, None, None] == tariff.shared[states.part][:, None]
        cost = states.cost + tariff.fixed[part] + tariff.unit[part] * quantity
        cost += (tariff.charge[part] * ~paid.any(axis=(2, 3))).sum(axis=1)
        is_new = (structure.supplier[states.part] != structure.supplier[part, None]).all(axis=1)
        return states._replace(
            part=np.column_stack([states.part, part]),
            quantity=np.column_stack([states.quantity, quantity]),
            cost=cost + tariff.surplus[part] * (quantity - served),
            rest=states.rest - served,
            sources=states.sources + is_new,
            surplus=np.minimum(states.surplus, tariff.surplus[part]),
        )

    def _complete(self, states: _States) -> Mask:
        """Which states are patterns. Takes note of their costs."""
        structure, item = self._structure, states.item
        done: Mask = states.rest <= DUST * structure.wanted[item]
        done &= (structure.fewest[item] <= states.sources) & (
            states.sources <= structure.most[item]
        )
        np.minimum.at(self.best, item[done], states.settled_cost()[done])
        return done

    def _promising(self, parts: Positions) -> Positions:
        """The parts that could be in a good pattern, were all the rest had at the best rate."""
        tariff, item = self._tariff, self._structure.item[parts]
        unit, low, most = tariff.unit[parts], tariff.low[parts], self._serves[parts]
        rate = least_by(item, unit + tariff.fixed[parts] / most, len(self.best))[item]
        idle = (unit + tariff.surplus[parts]) * low
        least = np.minimum(low, most)
        loss = np.minimum(idle - (tariff.surplus[parts] + rate) * least, (unit - rate) * most)
        loss = np.minimum(loss, idle) + tariff.fixed[parts] + tariff.charge[parts].sum(axis=1)
        return np.compress(rate * self._wanted[parts] + loss < self._limit(item), parts)

    def _rank(self, parts: Positions) -> None:
        """Put the candidates in order, and sum up what lies behind each."""
        tariff, items = self._tariff, self._structure.item
        self._parts = parts = parts[np.lexsort((tariff.unit[parts], items[parts]))]
        item, most, unit = items[parts], self._serves[parts], tariff.unit[parts]
        self._end = np.searchsorted(item, np.arange(len(self.best)), side="right")
        fixed, charge = tariff.fixed[parts], tariff.charge[parts].sum(axis=1)
        bare = unit + fixed / most
        # The least rate and the least fixed cost from each on: with shared charges, and without.
        rates = np.stack([bare + charge / self._wanted[parts], bare, fixed + charge, fixed])
        step = 1
        while (same := item[step:] == item[:-step]).any():
            later = np.where(same, rates[:, step:], np.inf)
            rates[:, :-step], step = np.minimum(rates[:, :-step], later), 2 * step
        self._rates = np.pad(rates, ((0, 0), (0, 1)))
        # In shares of the need, lest one large item drown the others in the running sum.
        self._reach = np.append(0.0, np.cumsum(most / self._wanted[parts]))
        self._spend = np.append(0.0, np.cumsum(most * unit))
        self._unit = np.append(unit, 0.0)

    def _bound(self, states: _States, place: Positions) -> Floats:
        """The least cost of a pattern that goes on from each state with candidates from `place`."""
        rest, end = np.maximum(states.rest, 0.0), self._end[states.item]
        wanted = self._structure.wanted[states.item]
        has_paid = self._tariff.charge[states.part].any(axis=(1, 2)).astype(np.intp)
        at_best_rate = rest * self._rates[has_paid, place]
        goal = self._reach[place] + rest / wanted
        last = np.maximum(np.searchsorted(self._reach, goal - DUST) - 1, place)
        in_turn = self._rates[2 + has_paid, place] + self._spend[last] - self._spend[place]
        in_turn += (goal - self._reach[last]) * wanted * self._unit[last]
        return np.where(
            last < end, states.settled_cost() + np.maximum(at_best_rate, in_turn), np.inf
        )

    def _sized(self, states: _States) -> _States:
        """The states with each size of their last line that leaves room for another line."""
        structure, tariff = self._structure, self._tariff
        part, quantity = states.part[:, -1], states.quantity[:, -1]
        pack, cap = structure.pack[part], self._cap[part]
        is_fine = (pack == 0) | ((pack <= 1) & (states.rest >= 0) & (quantity <= cap))
        smallest = np.where(is_fine, 0, self._params.sizes * self._widths[states.item] - 1)
        spare = (quantity - tariff.low[part] * (1 - DUST)) / np.where(pack, pack, 1.0)
        count = np.minimum(smallest, spare).astype(np.intp) + 1
        owner, less = np.repeat(np.arange(len(count)), count), spans(0 * count, count)
        size = quantity[owner] - pack[owner] * less
        unserved = np.minimum(quantity, cap)[owner] - np.minimum(size, cap[owner])
        is_short = states.rest[owner] + unserved > DUST * self._wanted[part[owner]]
        kept = is_short | (states.sources < structure.fewest[states.item])[owner]
        owner, less, size, unserved = (own[kept] for own in (owner, less, size, unserved))
        states, part, cut = states.take(owner), part[owner], quantity[owner] - size
        give = np.where(less == smallest[owner], np.maximum(size - tariff.low[part], 0.0), 0.0)
        states.quantity[:, -1] = size
        return states._replace(
            cost=states.cost - tariff.unit[part] * cut - tariff.surplus[part] * (cut - unserved),
            rest=states.rest + unserved,
            refund=np.where(give > 0, tariff.unit[part], states.refund),
            give=states.give + give,
        )

    def _narrowed(self, states: _States, beam: int) -> _States:
        bound = self._bound(states, states.place + 1)
        hopeful = np.flatnonzero(bound < self._limit(states.item))
        item = states.item[hopeful]
        beyond = ranks(item, bound[hopeful]) >= beam * self._widths[item]
        np.minimum.at(self._dropped, item[beyond], bound[hopeful[beyond]])
        return states.take(hopeful[~beyond])

    def _extended(self, states: _States) -> _States:
        """Each state with each of the next few candidates."""
        structure, left = self._structure, self._end[states.item] - states.place - 1
        count, beyond = 0 * left, np.full(len(left), -np.inf)
        for most in self._params.branches:
            more = np.where(beyond < self._limit(states.item), np.minimum(left, most), count)
            if count.any() and more.sum() > self._most_branches:
                break
            count, beyond = more, self._bound(states, states.place + 1 + more)
        np.minimum.at(self._dropped, states.item, beyond)
        owner, step = np.nonzero(np.arange(count.max()) < count[:, None])
        place = states.place[owner] + 1 + step
        part = self._parts[place]
        # No later line is cheaper by the unit, and what this one overshoots is refunded in part.
        tariff, rest, unit = self._tariff, states.rest.clip(0.0)[owner], self._unit[place]
        unwanted = (tariff.low[part] - rest - states.give[owner]).clip(0.0)
        surplus = np.minimum(states.surplus[owner], tariff.surplus[part])
        adds = tariff.fixed[part] + rest * unit + unwanted * (unit + surplus)
        is_hopeful = adds < (self._limit(states.item) - states.settled_cost())[owner]
        for offers in structure.offer[states.part].T:
            is_hopeful &= offers[owner] != structure.offer[part]
        owner, place = owner[is_hopeful], place[is_hopeful]
        states = self._with_line(states.take(owner)._replace(place=place), self._parts[place])
        return states.take(states.sources <= structure.most[states.item])

    def _trimmed(self, part: Positions, quantity: Floats) -> Patterns:
        """Takes off the whole packs that are not needed, and finds what each line serves."""
        served = np.minimum(quantity, self._cap[part])
        over = served.sum(axis=1) - self._wanted[part[:, 0]]
        for line in range(part.shape[1]):
            own = part[:, line]
            spare = np.minimum(over, served[:, line] - self._tariff.low[own]).clip(0.0)
            cut = -in_packs(-spare, self._structure.pack[own])
            quantity[:, line] -= cut
            served[:, line] -= cut
            over -= cut
        each = np.arange(len(part))
        for line in np.argsort(self._tariff.surplus[part], axis=1, kind="stable").T:
            left = np.minimum(over, served[each, line]).clip(0.0)
            served[each, line] -= left
            over -= left
        return Patterns(np.where(quantity > 0, part, -1), quantity, served)
