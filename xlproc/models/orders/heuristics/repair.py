"""Mends the rules that a quick plan breaks, by moving lines to other offers, the cheapest first."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from operator import itemgetter

from xlproc.models.orders.heuristics.ledger import Change, Ledger
from xlproc.models.orders.heuristics.moves import transfers
from xlproc.models.orders.heuristics.tally import Tally
from xlproc.models.orders.ladder import Ladder, Ladders
from xlproc.models.orders.plan import Line, Plan
from xlproc.models.orders.problem import Problem
from xlproc.models.orders.terms.effect import Cause

# Pairs of a line and a rival offer. Where these are not enough, the search is quicker.
FEW_TRIES, LINES_PER_TRY = 30, 5
MOST_FAILURES = 8  # in a row
SLOW_PROGRESS = 0.5  # share of a breach; a turn that leaves more of it is the last
MOST_CHANGES = 3  # that are looked into, for one pair
BOTHER = 0.03  # share of a mean line's cost that a move counts for, so that large lines go first
COSTS = (Cause.FREIGHT, Cause.DISCOUNT)  # obstacles that only make a plan dearer


def with_rules_kept(problem: Problem, ladders: Ladders, plan: Plan) -> Plan:
    """A plan from these offers that covers as much and keeps the rules, or else the given one."""
    ledger = Ledger(problem, ladders, plan)
    tries = iter(range(FEW_TRIES + len(plan.lines) // LINES_PER_TRY))
    for tally in (broken := ledger.broken_rules()):
        while before := tally.excess():
            _relieve(ledger, tally, tries)
            if tally.excess() > SLOW_PROGRESS * before:
                return plan
    return ledger.plan() if broken else plan


def _relieve(ledger: Ledger, tally: Tally, tries: Iterator[int]) -> None:
    """Moves at most one line of each item, until the rule holds."""
    moved, offenders, failures = set(), tally.offenders(), 0
    for _, line, like, rival in sorted(_swaps(ledger, tally), key=itemgetter(0)):
        if line.item in moved or tally.strain(line, offenders) <= tally.strain(like, offenders):
            continue
        if failures == MOST_FAILURES or next(tries, None) is None:
            return
        failures += 1
        if change := _best_change(ledger, tally, offenders, transfers(ledger, line, rival)):
            ledger.apply(change)
            moved.add(line.item)
            offenders, failures = tally.offenders(), 0
            if not offenders:
                return


def _swaps(ledger: Ledger, tally: Tally) -> Iterator[tuple[float, Line, Line, Ladder]]:
    """Lines and their likes from rivals that would ease the rule, with the price of doing so."""
    offenders, plan = tally.offenders(), ledger.original
    bother = BOTHER * plan.goods_cost / max(len(plan.lines), 1)
    for item in tally.group.needs:
        strains = [(tally.strain(line, offenders), line) for line in ledger.of_item(item)]
        strains = [pair for pair in strains if pair[0] or not tally.is_relieved_by_less]
        for rival in ledger.rivals(item) if strains else ():
            for strain, line in strains:
                (supplier, _, variant), units = rival.key, line.quantity - line.surplus
                if rival.key == line.key or units <= 0:
                    continue
                cost = rival.ladder.price_for(units) * units
                like = Line(supplier, item, units, cost, 0.0, variant, line.site, None, line.serves)
                if (relief := strain - tally.strain(like, offenders)) > 0:
                    yield (cost - line.cost + bother) / relief, line, like, rival.ladder


def _best_change(
    ledger: Ledger, tally: Tally, offenders: set[str], changes: Iterable[Change]
) -> Change | None:
    """Of those that nothing forbids, the one that eases the rule most for its cost."""
    ranked = []
    for change in changes:
        old, new = (sum(tally.strain(line, offenders) for line in side) for side in change)
        if old > new:
            ranked.append((max(0.0, -ledger.saving(change)) / (old - new), new - old, change))
    for *_, change in sorted(ranked, key=itemgetter(0, 1))[:MOST_CHANGES]:
        bars = (
            why.charge == math.inf and why.cause not in COSTS for why in ledger.obstacles(change)
        )
        if not any(bars) and tally.excess(tally.after(*change)) < tally.excess():
            return change
    return None
