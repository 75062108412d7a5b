"""The offers that a quick plan may use: any choice of them keeps `exclude` and `max suppliers`."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from xlproc.models.orders.ladder import Ladder, Ladders
from xlproc.models.orders.milp.matrix import Floats
from xlproc.models.orders.problem import RuleKind
from xlproc.models.orders.scope import Group, groups
from xlproc.models.orders.task import Task
from xlproc.models.orders.terms.rules import rule_text

MOST_SWAPS = 40
UNMET = 1.3  # times an item's dearest price, for the share that one supplier leaves to others


def shortlist(task: Task, ladders: Ladders) -> Ladders:
    """Where an item needs several sources, no ladder is left long enough for all of it."""
    problem, caps = task.problem, _most_from_one(task)
    allowed = {key: ladder for key, ladder in ladders.items() if not ladder.offer.bundle}
    for key in (offer.key for item in caps for offer in problem.offers_for[item]):
        if (ladder := allowed.pop(key, None)) and (shorter := ladder.up_to(caps[key[1]])):
            allowed[key] = shorter
    kinds = (RuleKind.EXCLUDE, RuleKind.MAX_SUPPLIERS)
    rules = (rule for rule in problem.active_rules if rule.kind in kinds)
    for rule in sorted(rules, key=lambda r: (r.kind, len(r.criteria), -r.value, rule_text(r))):
        for group in groups(problem, rule.criteria):
            offers = (offer for item in group.needs for offer in problem.offers_for[item])
            own = [allowed[offer.key] for offer in offers if offer.key in allowed]
            most = rule.value if rule.kind is RuleKind.MAX_SUPPLIERS else 0
            dropped = _dropped(task, own, group, int(most))
            for offer in (ladder.offer for ladder in own):
                if offer.supplier in dropped and group.counts(offer):
                    del allowed[offer.key]
    return allowed


def _most_from_one(task: Task) -> dict[str, float]:
    """By item, the units that one supplier can have, as far as the rules on that item alone say."""
    problem, wanted, most = task.problem, task.cover.quantities, dict[str, float]()
    for rule in problem.active_rules:
        is_share = rule.kind is RuleKind.MAX_SHARE and rule.by_quantity
        if rule.picks_offers or not (is_share or rule.kind is RuleKind.MIN_SUPPLIERS):
            continue
        for group in (group for group in groups(problem, rule.criteria) if len(group.needs) == 1):
            ((item, needs),) = group.needs.items()
            if item in wanted and len(needs) == len(problem.item[item].needs):
                others = (rule.value - 1) * problem.token(item)
                units = wanted[item] * rule.value if is_share else wanted[item] - others
                most[item] = min(units, most.get(item, math.inf))
    return {item: units for item, units in most.items() if 0 < units < wanted[item]}


def _dropped(task: Task, ladders: list[Ladder], group: Group, most: int) -> set[str]:
    """All but `most` of the suppliers that count. Those who stay cover the items, and cheaply."""
    counted = {ladder.offer.supplier for ladder in ladders if group.counts(ladder.offer)}
    if not 0 < most < len(counted):
        return set() if most else counted
    names = sorted({ladder.offer.supplier for ladder in ladders})
    shares, costs = _bids(task, ladders, names, list(group.needs))
    counts = np.isin(names, list(counted))
    stays = np.ones(len(names), dtype=bool)
    while surplus := (stays & counts).sum() - most:
        left = stays @ shares - shares
        missed = (shares / (left - 0.999).clip(1e-6)).sum(axis=1)  # most by the scarcest items
        order = np.argsort(np.where(stays & counts, missed, np.inf), kind="stable")
        stays[order[: math.ceil(surplus / 4)]] = False
    for _ in range(MOST_SWAPS):
        if not (swap := _best_swap(shares, costs, stays, counts)):
            break
        stays[swap] = ~stays[swap]
    return {name for name, own in zip(names, stays, strict=True) if not own}


def _bids(
    task: Task, ladders: list[Ladder], suppliers: list[str], items: list[str]
) -> tuple[Floats, Floats]:
    """By supplier and item: the share that it can cover, and roughly what the item then costs."""
    row, column = ({name: n for n, name in enumerate(own)} for own in (suppliers, items))
    cells = [row[a.offer.supplier] for a in ladders], [column[a.offer.item] for a in ladders]
    wanted = np.array([task.cover.quantities.get(item, 0.0) for item in items])
    most, price = np.zeros((2, len(suppliers), len(items)))
    np.maximum.at(most, cells, [ladder.most for ladder in ladders])
    price[cells] = [ladder.best_price for ladder in ladders]
    shares = np.minimum(most, wanted) / np.where(wanted, wanted, 1.0)
    return shares, wanted * (shares * price + (1 - shares) * UNMET * price.max(axis=0))


def _best_swap(
    shares: Floats, costs: Floats, stays: NDArray[np.bool_], counts: NDArray[np.bool_]
) -> list[int]:
    """One who stays and one who does not, whose exchange saves most and leaves no item shorter."""
    others, supply = np.flatnonzero(~stays), stays @ shares
    least, swap = costs[stays].min(axis=0).sum() * (1 - 1e-4), []
    for leaver in np.flatnonzero(stays & counts).tolist():
        without = np.delete(costs[stays], stays[:leaver].sum(), 0).min(axis=0, initial=np.inf)
        lack = supply.clip(max=1.0) - (supply - shares[leaver]) - 1e-9
        able = others[(shares[:, lack > 0][others] >= lack[lack > 0]).all(axis=1)]
        totals = np.minimum(costs[able], without).sum(axis=1)
        if totals.min(initial=np.inf) < least:
            least, swap = totals.min(), [leaver, int(able[totals.argmin()])]
    return swap
