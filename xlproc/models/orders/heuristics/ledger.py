"""A plan's running totals, for asking quickly what a small change would run into.

Pricing and checking the whole plan for each of thousands of lines would take minutes. A term
may name no obstacles, so whoever makes a change has the result priced and checked once, at the end.
"""

from __future__ import annotations

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from xlproc.models.orders.assemble import Order, assemble
from xlproc.models.orders.fleet import cheapest_fleet
from xlproc.models.orders.heuristics.packing import pallets_of
from xlproc.models.orders.heuristics.tally import Tally
from xlproc.models.orders.ladder import Ladder, Ladders
from xlproc.models.orders.plan import DeliveryKey, Line, Plan
from xlproc.models.orders.problem import (
    Discount,
    Key,
    Offer,
    Problem,
    Rule,
    RuleKind,
    exceeds,
)
from xlproc.models.orders.routes import days_late
from xlproc.models.orders.scope import Group, demand_in, groups, units_in
from xlproc.models.orders.terms import terms_of
from xlproc.models.orders.terms.discounts import discount_results
from xlproc.models.orders.terms.effect import Cause, Effect, Obstacle, Totals
from xlproc.models.orders.terms.landed_cost import markup
from xlproc.models.orders.terms.rules import rule_text
from xlproc.models.orders.wording import sourced
from xlproc.wording import counted


class Change(NamedTuple):
    """All lines of one or two offers for an item, before and after."""

    old: Sequence[Line]
    new: Sequence[Line]


class Rival(NamedTuple):
    """An offer that has more to give."""

    price: float  # the least `Ledger.cost` of a unit, at any quantity
    key: Key
    ladder: Ladder
    spare: float  # units
    may_undercut: bool  # more units may cost less than that, by using up surplus or earning a break


Holder = str | DeliveryKey  # a supplier, or one of its deliveries
_NOTHING = Totals()


class Ledger:
    """The plan's lines may change; its fleets stay as they are."""

    def __init__(self, problem: Problem, ladders: Ladders, plan: Plan) -> None:
        self.problem, self.ladders = problem, ladders
        self._terms = terms_of(problem)
        self.open(plan)

    def open(self, plan: Plan) -> None:
        """Starts from a plan. Any but the first must hold the lines as they now stand."""
        self.original = plan
        self.room = {delivery.key: delivery.room for delivery in plan.deliveries}
        self.lines: dict[str, dict[Key, list[Line]]] = defaultdict(dict)  # by item, then offer
        for line in plan.lines:
            self.lines[line.item].setdefault(line.key, []).append(line)
        self.dates: dict[tuple[str, str], list[dt.date]] = defaultdict(list)  # by supplier, site
        for supplier, site, date in self.room:
            self.dates[supplier, site] += [date] if date else []
        self.changed = False

    def of_offer(self, key: Key) -> Sequence[Line]:
        return self.lines[key[1]].get(key, ())

    def of_item(self, item: str) -> list[Line]:
        return [line for own in self.lines[item].values() for line in own]

    def cost(self, lines: Sequence[Line]) -> float:
        """The part of the evaluated cost that belongs to these lines alone."""
        total = 0.0
        for line in lines:
            offer = self.problem.offer[line.key]
            total += line.cost * self._rate(offer, line) + line.quantity * offer.unit_freight
            total += self.holding(line)
        return total

    def holding(self, line: Line) -> float:
        item = self.problem.item[line.item]
        if not item.holding_cost:
            return 0.0
        early = (units * max(0, -days_late(item.needs[n], line.date)) for n, units in line.serves)
        return item.holding_cost * sum(early)

    def pricer(self, ladder: Ladder, like: Line) -> Callable[[float], float]:
        """The `cost` of an offer's whole quantity, without holding, if it serves as `like` does."""
        rate, freight = self._rate(ladder.offer, like), ladder.offer.unit_freight
        return lambda units: ladder.cost(units) * rate + units * freight

    def _rate(self, offer: Offer, like: Line) -> float:
        """The evaluated cost of a goods value of 1, after the discounts that the plan earns."""
        rate = 1 + markup(self.problem, offer)
        for discount, group in self._earned.get(offer.supplier, ()):
            rate -= discount.rate * units_in(self.problem, like, group.needs) / like.quantity
        return rate

    def saving(self, change: Change) -> float:
        """In the lines' own cost; 0 where that is only rounding."""
        before, after = self.cost(change.old), self.cost(change.new)
        return before - after if abs(before - after) > 1e-12 * abs(before) else 0.0

    def rivals(self, item: str) -> list[Rival]:
        """The cheapest first."""
        problem, found = self.problem, []
        for offer in problem.offers_for[item]:
            if (ladder := self.ladders.get(key := offer.key)) is None:
                continue
            served, odd, rate = 0.0, False, 1 + markup(problem, offer)
            for line in self.lines[item].get(key, ()):
                served += line.quantity - line.surplus
                odd |= bool(line.surplus) or exceeds(line.unit_price, ladder.best_price)
            for discount, group in self._earned.get(offer.supplier, ()):
                rate -= discount.rate * (item in group.needs)
            if exceeds(most := ladder.most, served):
                price = ladder.best_price * rate + offer.unit_freight
                found.append(Rival(price, key, ladder, most - served, odd))
        return sorted(found, key=attrgetter("price"))

    def obstacles(self, change: Change) -> Iterator[Obstacle]:
        """What the change would break, and what it would add to the cost of the rest."""
        for tally, cause, text in self._tallies[change.old[0].item]:
            if tally.forbids(*change):
                yield Obstacle(cause, text)
        if self.problem.today and not self.problem.allow_late:
            old, new = (sum(self._lateness(line) for line in side) for side in change)
            if exceeds(new, old):
                days = counted(max(line.days_late for line in change.new), "day")
                yield Obstacle(Cause.LATE, f"it would come {days} late")
        suppliers, deliveries = [], []
        for holder, after in self._after(change).items():
            before = self._totals.get(holder, _NOTHING)
            if after.lines and isinstance(holder, str):
                suppliers.append((holder, before, after))
            elif after.lines and not isinstance(holder, str):
                deliveries.append((holder, before, after, self.room.get(holder, _NOTHING.load)))
        effect = Effect(suppliers, deliveries, *change, self.lines[change.old[0].item])
        for term in self._terms:
            yield from term.obstacles(self.problem, effect)

    def broken_rules(self) -> list[Tally]:
        """Those on the fewest items first, as mending them moves the least."""
        tallies = dict.fromkeys(own[0] for rules in self._tallies.values() for own in rules)
        return sorted(filter(Tally.excess, tallies), key=lambda tally: len(tally.group.needs))

    def extra_cost(self, change: Change) -> float:
        """What it would add in fees and freight, lateness aside; infinite if it is barred."""
        found = self.obstacles(change)
        charges = sum(why.charge for why in found if why.cause not in (Cause.LATE, Cause.FREIGHT))
        return charges + self._freight(change) if charges < math.inf else math.inf

    def _freight(self, change: Change) -> float:
        """What the change would add to the cost of trucks, if they were hired anew by totals."""
        total = 0.0
        for holder, after in self._after(change).items():
            if isinstance(holder, str):
                continue
            trucks = self.problem.trucks_at(*holder[:2])
            free_from = self.problem.supplier[holder[0]].free_freight_from
            for sign, totals in ((1, after), (-1, self._totals.get(holder, _NOTHING))):
                if trucks and totals.lines and exceeds(free_from, totals.goods):
                    if (fleet := cheapest_fleet(trucks, totals.load)) is None:
                        return math.inf
                    total += sign * sum(truck.cost * fleet.get(truck.name, 0) for truck in trucks)
        return total

    def apply(self, change: Change) -> None:
        item = change.old[0].item
        for tally, *_ in self._tallies[item]:
            tally.sums = tally.after(*change)
        self._totals.update(self._after(change))
        self.lines[item] = self._lines_after(change)
        self.changed = True

    def plan(self, change: Change | None = None) -> Plan:
        """The whole plan as it now stands, or would after a change, priced afresh by totals."""
        items = self.lines | ({change.old[0].item: self._lines_after(change)} if change else {})
        lines = (line for offers in items.values() for own in offers.values() for line in own)
        orders = [
            Order(a.key, a.quantity, a.site, a.date, a.serves, a.surplus_value) for a in lines
        ]
        return assemble(self.problem, orders)

    def _lines_after(self, change: Change) -> dict[Key, list[Line]]:
        gone = {line.key for line in change.old}
        offers = {k: own for k, own in self.lines[change.old[0].item].items() if k not in gone}
        for line in change.new:
            offers.setdefault(line.key, []).append(line)
        return offers

    @cached_property
    def _totals(self) -> dict[Holder, Totals]:
        return self._added({}, Change((), self.original.lines))

    def _after(self, change: Change) -> dict[Holder, Totals]:
        return self._added(self._totals, change)

    def _added(self, base: dict[Holder, Totals], change: Change) -> dict[Holder, Totals]:
        totals: dict[Holder, list[float]] = {}
        for sign, lines in ((1, change.new), (-1, change.old)):
            for line in lines:
                item, units = self.problem.item[line.item], sign * line.quantity
                for holder in (line.supplier, line.delivery):
                    if (sums := totals.get(holder)) is None:
                        sums = totals[holder] = list(base.get(holder, _NOTHING))
                    sums[0] += sign
                    sums[1] += units
                    sums[2] += sign * line.cost
                    sums[3] += units * item.weight
                    sums[4] += units * item.volume
                    sums[5] += sign * pallets_of(item, line.quantity)
        return {holder: Totals(*sums) for holder, sums in totals.items()}

    @cached_property
    def _earned(self) -> dict[str, list[tuple[Discount, Group]]]:
        earned = defaultdict(list)
        for result in discount_results(self.problem, self.original):
            if result.earned:
                for group in groups(self.problem, result.discount.criteria):
                    earned[result.discount.supplier].append((result.discount, group))
        return earned

    @cached_property
    def _tallies(self) -> dict[str, list[tuple[Tally, Cause, str]]]:
        """By item."""
        tallies = defaultdict(list)
        lines = {item: self.of_item(item) for item in self.problem.item}
        for rule, group, cause, text in self._rules():
            tally = Tally(self.problem, rule, group, (a for i in group.needs for a in lines[i]))
            for item in group.needs:
                tallies[item].append((tally, cause, text))
        return tallies

    def _rules(self) -> Iterator[tuple[Rule, Group, Cause, str]]:
        """The buyer's rules, and the thresholds of the discounts earned as if they were rules."""
        problem = self.problem
        for rule in problem.active_rules:
            text = f"a rule says {rule_text(rule)}"
            yield from ((rule, group, Cause.RULE, text) for group in groups(problem, rule.criteria))
        for name, earned in self._earned.items():
            keys = frozenset(key for key in self.ladders if key[0] == name)
            items = {key[1] for key in keys}
            for discount, group in earned:
                why = Cause.DISCOUNT, sourced(f"{name}'s discount would be lost", discount.source)
                scope = {item: needs for item, needs in group.needs.items() if item in items}
                spend = max(discount.from_spend, discount.amount)
                yield Rule(RuleKind.MIN_SPEND, spend), Group(scope, keys, {}), *why
                for item, needs in scope.items() if discount.from_share else ():
                    least = discount.from_share * demand_in(problem, item, needs)
                    yield Rule(RuleKind.AWARD, least), Group({item: needs}, keys, {}), *why

    def _lateness(self, line: Line) -> float:
        needs = self.problem.item[line.item].needs
        return sum(units * max(0, days_late(needs[n], line.date)) for n, units in line.serves)
