"""A quick plan, need by need: soonest first, then cheapest, within what each supplier can bring.

It picks offers that keep `exclude` and `max suppliers`, and then repairs the other rules.
"""

from __future__ import annotations

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter

from xlproc.models.orders.assemble import Order, assemble
from xlproc.models.orders.check import breaches
from xlproc.models.orders.fleet import room_of
from xlproc.models.orders.heuristics.repair import with_rules_kept
from xlproc.models.orders.heuristics.shortlist import shortlist
from xlproc.models.orders.ladder import Ladder, by_item, neat, round_down, round_up
from xlproc.models.orders.plan import DeliveryKey, Plan
from xlproc.models.orders.problem import Item, Key, Problem, difference, exceeds
from xlproc.models.orders.routes import Drop
from xlproc.models.orders.task import Task

MOST_TURNS = 4


class Room:
    """What is left of each supplier's capacity and of each delivery's trucks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.units = {name: terms.capacity for name, terms in problem.supplier.items()}
        self.load: dict[DeliveryKey, list[float]] = {}

    def fits(self, item: Item, key: DeliveryKey) -> float:
        if key not in self.load:
            trucks = self.problem.trucks_at(*key[:2])
            fleet = room_of([(t, t.max_count) for t in trucks]) if trucks else [math.inf] * 3
            self.load[key] = list(fleet)
        pairs = zip(self.load[key], item.load, strict=True)
        return max(0.0, min([self.units[key[0]], *(left / size for left, size in pairs if size)]))

    def take(self, item: Item, key: DeliveryKey, quantity: float) -> None:
        self.units[key[0]] -= quantity
        self.load[key] = [a - quantity * b for a, b in zip(self.load[key], item.load, strict=True)]


def construct(task: Task) -> Plan:
    """It may cover less than is wanted, and break a rule. Its trucks are not loaded."""
    problem, drops = task.problem, task.drops()
    allowed = shortlist(task, {key: task.ladders[key] for key in drops})
    offers = {
        i: _ranked(own, task.cover.quantities.get(i, 0.0)) for i, own in by_item(allowed).items()
    }
    chosen, terms_alone = {key[0] for key in allowed}, problem.with_rules(()).in_totals()
    while True:
        plan = assemble(problem, _covering(task, offers, chosen, drops))
        failing = {breach.supplier for breach in breaches(terms_alone, plan)} & chosen
        if not failing:
            return with_rules_kept(problem, allowed, plan) if task.cover.met_by(plan) else plan
        goods = dict.fromkeys(sorted(failing), 0.0)
        for delivery in plan.deliveries:
            goods[delivery.supplier] = goods.get(delivery.supplier, 0.0) + delivery.goods
        # What the smallest of them held may lift the others over their minimum.
        chosen -= set(sorted(sorted(failing), key=goods.__getitem__)[: (len(failing) + 1) // 2])


def _covering(
    task: Task,
    offers: Mapping[str, list[Ladder]],
    suppliers: set[str],
    drops: Mapping[Key, Sequence[Drop]],
) -> list[Order]:
    """Items that others leave no room for go first in the next turn."""
    problem, queue, turns = task.problem, sorted(offers), []
    for _ in range(MOST_TURNS):
        room, orders, lacks = Room(problem), [], {}
        for name in queue:
            own = [ladder for ladder in offers[name] if ladder.offer.supplier in suppliers]
            orders += (lines := fill(problem, problem.item[name], own, drops, room))
            wanted = min(task.cover.quantities.get(name, 0.0), sum(ladder.most for ladder in own))
            if exceeds(wanted, bought := sum(line.quantity for line in lines)):
                lacks[name] = wanted - bought
        turns.append((sum(lacks.values()), orders))
        if queue[: len(lacks)] == list(lacks):  # they came first already
            break
        queue = [*lacks, *(name for name in queue if name not in lacks)]
    return min(turns, key=itemgetter(0))[1]


def _ranked(ladders: list[Ladder], wanted: float) -> list[Ladder]:
    """The cheapest first, and behind it those that are cheapest for what it leaves."""
    first, *others = sorted(ladders, key=lambda ladder: ladder.price_for(wanted))
    if first.most < wanted:
        others.sort(key=lambda ladder: ladder.price_for(wanted - first.most))
    return [first, *others]


def fill(
    problem: Problem,
    item: Item,
    ladders: Sequence[Ladder],
    drops: Mapping[Key, Sequence[Drop]],
    room: Room | None = None,
) -> list[Order]:
    """Orders for each need in turn, just in time, from the first ladders that are soonest."""
    lines: dict[tuple[Key, Drop], float] = defaultdict(float)
    pooled: dict[Key, float] = defaultdict(float)
    spare: dict[Drop, float] = defaultdict(float)
    for n, need in sorted(enumerate(item.needs), key=lambda pair: pair[1].date or dt.date.max):
        wanted = need.quantity
        for drop in [drop for drop in spare if dict(drop.serves).get(n, 1) <= 0]:
            units = min(wanted, spare[drop])
            wanted, spare[drop] = difference(wanted, units), difference(spare[drop], units)
        for ladder, drop in _choices(n, ladders, drops) if wanted else ():
            if wanted <= need.quantity * 1e-12:
                break
            key, delivery = ladder.offer.key, (ladder.offer.supplier, drop.site, drop.date)
            most = min(ladder.most - pooled[key], room.fits(item, delivery) if room else math.inf)
            least = max(round_up(wanted, ladder.pack), ladder.stretches[0].low - pooled[key])
            quantity = min(least, round_down(most, ladder.pack))
            if quantity <= 0 or exceeds(ladder.stretches[0].low, pooled[key] + quantity):
                continue
            if room:
                room.take(item, delivery, quantity)
            lines[key, drop] += quantity
            pooled[key] += quantity
            spare[drop] += max(0.0, difference(quantity, wanted))
            wanted = max(0.0, difference(wanted, quantity))
    return [Order(key, neat(q), drop.site, drop.date) for (key, drop), q in lines.items()]


def _choices(
    need: int, ladders: Sequence[Ladder], drops: Mapping[Key, Sequence[Drop]]
) -> Iterator[tuple[Ladder, Drop]]:
    """Those in time by ladder, the latest first; then the late ones, the soonest first."""
    late = []
    for ladder in ladders:
        for drop in reversed(drops[ladder.offer.key]):
            for days in (days for n, days in drop.serves if n == need):
                if days <= 0:
                    yield ladder, drop
                else:
                    late.append((days, ladder, drop))
    yield from (choice[1:] for choice in sorted(late, key=itemgetter(0)))
