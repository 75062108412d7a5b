"""The quantities that an offer allows, as stretches on each of which its cost is linear."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlproc.models.orders.problem import Key, Offer, Problem, exceeds
from xlproc.models.orders.routes import reachable_sites


class Stretch(NamedTuple):
    """Quantities from `low` to `high`, which cost `base + price × quantity`."""

    low: float
    high: float
    price: float
    base: float = 0.0

    def cost(self, quantity: float) -> float:
        return self.base + self.price * quantity


class Ladder(NamedTuple):
    """All that one offer allows: nothing, or a multiple of `pack` on one of the stretches."""

    offer: Offer
    pack: float  # 0: any fraction
    stretches: Sequence[Stretch]
    best_price: float  # the lowest mean price, over all quantities
    sites: list[str]  # where it can be delivered

    @property
    def most(self) -> float:
        return self.stretches[-1].high

    def cost(self, quantity: float) -> float:
        """The cost of an allowed quantity."""
        for stretch in reversed(self.stretches):
            if not exceeds(stretch.low, quantity):
                return stretch.cost(quantity)
        return 0.0

    def at_least(self, quantity: float) -> float:
        """The smallest allowed quantity that reaches `quantity`, or else the largest."""
        if quantity <= 0:
            return 0.0
        for stretch in self.stretches:
            if quantity <= stretch.high:
                return min(stretch.high, max(stretch.low, round_up(quantity, self.pack)))
        return self.most

    def at_most(self, quantity: float) -> float:
        """The largest allowed quantity within `quantity`, which may be 0."""
        for stretch in reversed(self.stretches):
            if not exceeds(stretch.low, quantity):
                return max(stretch.low, min(stretch.high, round_down(quantity, self.pack)))
        return 0.0

    def price_for(self, wanted: float) -> float:
        """What each wanted unit costs, with any surplus that must come along."""
        quantity = self.at_least(wanted)
        return self.cost(quantity) / min(quantity, wanted) if quantity else self.best_price

    def up_to(self, quantity: float) -> Ladder | None:
        """The same offer with no more than that to give. None if that leaves nothing."""
        most = self.at_most(quantity)
        kept = [s._replace(high=min(s.high, most)) for s in self.stretches if s.low <= most]
        return self._replace(stretches=kept, best_price=_best_price(kept)) if most else None

    def split_at(self, quantity: float, reach: float) -> Ladder:
        """The same quantities, in stretches that are short near this one. None passes `reach`."""
        n = max([0, *(n for n, s in enumerate(self.stretches) if not exceeds(s.low, quantity))])
        old, pack = self.stretches[n], self.pack
        top = min(old.high, reach)
        near = round_down((top - old.low) / 8, pack)
        ends = {neat(quantity + step) for step in (-pack - near, -pack, 0.0, near)}
        inner = sorted(end for end in ends if old.low <= end < top and (pack or end > old.low))
        lows = [old.low, *(neat(end + pack) for end in inner)]
        pieces = (Stretch(a, b, *old[2:]) for a, b in zip(lows, [*inner, old.high], strict=True))
        return self._replace(stretches=[*self.stretches[:n], *pieces, *self.stretches[n + 1 :]])


Ladders = Mapping[Key, Ladder]


def neat(quantity: float) -> float:
    """A quantity without the dust that binary fractions leave in its last digits."""
    return float(f"{quantity:.14g}") if quantity % 1 else float(quantity)


def round_up(quantity: float, pack: float) -> float:
    if not pack or quantity == math.inf or (rest := quantity % pack) == 0:
        return quantity
    if rest % 1 == 0 and pack % 1 == 0:
        return quantity - rest + pack
    count = round(quantity / pack)
    return neat((count + exceeds(quantity, count * pack)) * pack)


def round_down(quantity: float, pack: float) -> float:
    if not pack or quantity == math.inf or quantity % pack == 0:
        return quantity
    count = round(quantity / pack)
    return neat((count - exceeds(count * pack, quantity)) * pack)


def ladders_of(problem: Problem) -> Ladders:
    """The ladder of every offer that can be bought at all, in order of supplier and item."""
    return problem.once(_ladders)


def _ladders(problem: Problem) -> Ladders:
    sites = reachable_sites(problem)
    by_supplier: dict[str, dict[Key, Ladder]] = {name: {} for name in problem.supplier}
    for item in sorted(problem.item):
        unit = float(problem.is_whole(item))
        for offer in problem.offers_for[item]:
            key, pack = offer.key, offer.pack or unit
            if key in sites and (stretches := _stretches(problem, offer, pack)):
                best = _best_price(stretches)
                by_supplier[offer.supplier][key] = Ladder(offer, pack, stretches, best, sites[key])
    return {key: ladder for own in by_supplier.values() for key, ladder in own.items()}


def by_item(ladders: Ladders) -> dict[str, list[Ladder]]:
    grouped: dict[str, list[Ladder]] = defaultdict(list)
    for key, ladder in ladders.items():
        grouped[key[1]].append(ladder)
    return grouped


def steps_paid(problem: Problem, offer: Offer, quantity: float) -> list[tuple[float, float]]:
    """The prices that an offer's whole quantity pays, after its discount, each with its units."""
    steps, net = offer.steps, 1 - offer.discount
    if len(steps) == 1 or not problem.supplier[offer.supplier].incremental:
        reached = [step for step in steps[1:] if not exceeds(step.from_qty, quantity)]
        return [((reached[-1] if reached else steps[0]).price * net, quantity)]
    starts = _step_starts(problem, offer)
    return [
        (step.price * net, units)
        for step, start, end in zip(steps, starts, [*starts[1:], math.inf], strict=True)
        if (units := min(quantity, end) - start) > 0
    ]


def _step_starts(problem: Problem, offer: Offer) -> list[float]:
    """On an incremental ladder, how many units are bought before each step's price begins.

    Steps from 0, 100 and steps from 1, 101 both give the first price to 100 whole units.
    """
    counts_from_one = offer.steps[0].from_qty >= 1 and problem.is_whole(offer.item)
    later = (step.from_qty for step in offer.steps[1:])
    return [0.0, *(math.ceil(start) - 1 if counts_from_one else start for start in later)]


def _stretches(problem: Problem, offer: Offer, pack: float) -> Sequence[Stretch]:
    """Applies From Qty, Breaks, Discount, MOQ, Pack and Available."""
    steps, net = offer.steps, 1 - offer.discount
    least = max(offer.moq, steps[0].from_qty)
    least = round_up(least, pack) if least > pack else pack
    most = round_down(offer.available, pack)
    if most <= 0 or least > most:
        return ()
    if len(steps) == 1:
        return (Stretch(least, most, steps[0].price * net),)
    incremental = problem.supplier[offer.supplier].incremental
    starts = _step_starts(problem, offer) if incremental else [s.from_qty for s in steps]
    stretches, base = [], 0.0
    for n, (start, end) in enumerate(zip(starts, [*starts[1:], math.inf], strict=True)):
        if incremental:  # the step's price begins with the unit after `start`
            base += (steps[n - 1].price - steps[n].price) * start * net
            first, last = neat(round_down(start, pack) + pack), round_down(end, pack)
        else:
            first, last = round_up(start, pack), _just_under(end, pack)
        low, high = max(least, first), min(most, last)
        if low <= high and high > 0:
            stretches.append(Stretch(low, high, steps[n].price * net, base))
    return stretches


def _best_price(stretches: Sequence[Stretch]) -> float:
    best = math.inf
    for low, high, price, base in stretches:
        best = min(best, price + base / (high if base > 0 else low) if base else price)
    return best


def _just_under(edge: float, pack: float) -> float:
    """The largest quantity that has not reached the next step."""
    if edge == math.inf:
        return edge
    if pack:
        return neat(round_up(edge, pack) - pack)
    # Among fractions there is no largest, so stop a millionth short, or a thousandth of a unit.
    return neat(edge - max(min(1e-6 * edge, 1e-3), 1e-8 * edge))
