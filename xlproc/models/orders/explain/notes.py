"""What a buyer must be told about a plan, beyond its figures."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from xlproc.control import Status
from xlproc.models.orders.check import Breach
from xlproc.models.orders.explain.reasons import cheapest_alternative, waiting_saves
from xlproc.models.orders.heuristics.ledger import Ledger
from xlproc.models.orders.heuristics.moves import cuts
from xlproc.models.orders.plan import Cost, Plan
from xlproc.models.orders.problem import MOST_LOADED_TRUCKS, Offer, Problem, difference, exceeds
from xlproc.models.orders.routes import arrival, can_ship, days_late, sites_served
from xlproc.models.orders.task import Task
from xlproc.models.orders.terms.effect import Cause
from xlproc.models.orders.terms.rules import rule_text
from xlproc.wording import amount, counted, figure, listed

DEAR_HASTE = 0.1  # what being in time may add to a need's cost without a warning
_AIMS = {
    Cause.RULE: "keep a rule",
    Cause.MINIMUM: "reach a minimum order value",
    Cause.DISCOUNT: "earn a discount",
    Cause.FREIGHT: "get free freight",
}


def breach_list(broken: Sequence[Breach]) -> str:
    texts = list(dict.fromkeys(rule_text(b.rule) if b.rule else b.text for b in broken))
    return "; ".join(texts[:5]) + (f"; and {len(texts) - 5} more" if len(texts) > 5 else "")


def baseline_notes(plan: Plan, broken: Sequence[Breach]) -> tuple[str, ...]:
    notes = []
    if broken:
        notes.append(
            f"The order by price alone could not be placed as it is. "
            f"It breaks: {breach_list(broken)}."
        )
    if plan.status is not Status.OPTIMAL:
        notes.append("Buying by price alone was cut short, so some items could be had for less.")
    return tuple(notes)


def cover_notes(plan: Plan, baseline: Plan) -> tuple[str, ...]:
    """Why the baseline's cost may not be one that a plan could have."""
    if exceeds(plan.not_covered, baseline.not_covered):
        more = counted(difference(plan.not_covered, baseline.not_covered), "more unit")
        return (
            f"Buying by price alone gets {more} than the plan can cover, so no saving is shown.",
        )
    return ()


def plan_notes(task: Task, plan: Plan) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The notes, and the warnings."""
    problem = task.problem
    notes = [*_trucks(task, plan), *_earliness(problem, plan)]
    warnings = [*_late(problem, plan), *_overpaid(problem, plan)]
    padded = any(line.surplus for line in plan.lines)
    if padded or (problem.today and not problem.allow_late):
        ledger = Ledger(problem, task.ladders, plan)
        notes += _surplus(ledger)
        warnings += _haste(ledger)
    return tuple(notes), tuple(warnings)


def _trucks(task: Task, plan: Plan) -> Iterator[str]:
    problem = task.problem
    if not problem.trucks:
        return
    bidders = dict.fromkeys(key[0] for key in task.ladders)
    if free := [name for name in bidders if not problem.needs_trucks(name)]:
        yield f"No truck is listed for {listed(free)}, so no freight is charged there."
    stuck = {}
    for offer in problem.offers if len(problem.sites) > 1 else _without_ladders(task):
        for site in sites_served(problem, offer):
            if not can_ship(problem, offer, site):
                stuck[f"{offer.item} from {offer.supplier}{site and f' to {site}'}"] = offer.key
    if stuck:
        offers = listed(sorted(stuck, key=stuck.__getitem__))
        yield f"Left out, as no truck of the supplier can take one unit: {offers}."
    huge = (d for d in plan.deliveries if sum(h.count for h in d.fleet) > MOST_LOADED_TRUCKS)
    if problem.single_trucks and (names := dict.fromkeys(d.supplier for d in huge)):
        yield (
            f"Deliveries on over {figure(MOST_LOADED_TRUCKS)} trucks are matched to the fleet's "
            f"totals, with no load for each truck: {listed(names)}."
        )


def _without_ladders(task: Task) -> list[Offer]:
    return [offer for key, offer in task.problem.offer.items() if key not in task.ladders]


def _surplus(ledger: Ledger) -> Iterator[str]:
    """What beyond the offers' own terms keeps lines with surplus so large."""
    items = defaultdict(set)
    for line in ledger.original.lines:
        if line.surplus and (cut := next(cuts(ledger, line), None)) and ledger.saving(cut) > 0:
            for why in ledger.obstacles(cut):
                items[why.cause].add(line.item)
    for cause, aim in _AIMS.items():
        if items[cause]:
            yield f"More than the demand is bought, to {aim}: {listed(sorted(items[cause]))}."


def _overpaid(problem: Problem, plan: Plan) -> Iterator[str]:
    for name in dict.fromkeys(row.supplier for row in problem.discounts):
        goods = math.fsum(line.cost for line in plan.lines if line.supplier == name)
        if exceeds(paid_back := -plan.charged(Cost.DISCOUNT, supplier=name), goods):
            yield (
                f"{name}'s discounts add up to {amount(paid_back)}, on goods of only "
                f"{amount(goods)}. If it would not pay that, give each Amount a From Spend."
            )


def _timings(problem: Problem, plan: Plan) -> Iterator[tuple[str, int, float, int]]:
    """The item, the need, the units and the days late (early if negative) of all that is served."""
    for line in plan.lines if problem.today else ():
        for need, units in line.serves:
            yield line.item, need, units, days_late(problem.item[line.item].needs[need], line.date)


def _need_text(problem: Problem, item: str, index: int) -> str:
    need = problem.item[item].needs[index]
    return f"{item}{need.site and f' at {need.site}'} for {need.date}"


def _late(problem: Problem, plan: Plan) -> Iterator[str]:
    late: dict[tuple[str, int], list[tuple[int, float]]] = defaultdict(list)
    for item, need, units, days in _timings(problem, plan):
        if days > 0:
            late[item, need].append((days, units))
    texts = []
    for which, parts in sorted(late.items(), key=lambda pair: -max(pair[1])[0]):
        most, total = max(parts)[0], figure(math.fsum(units for _, units in parts))
        delay = f"{'up to ' if min(parts)[0] < most else ''}{counted(most, 'day')}"
        texts.append(f"{total} of {_need_text(problem, *which)} ({delay} late)")
    if texts:
        lead = "Planned on cost, these come late" if problem.allow_late else "These come late"
        yield f"{lead}: {listed(texts)}."


def _earliness(problem: Problem, plan: Plan) -> Iterator[str]:
    timings = _timings(problem, plan) if problem.max_early == math.inf else ()
    early = [(-d, i, n) for i, n, _, d in timings if d < 0 and not problem.item[i].holding_cost]
    if early:
        days, item, need = max(early, key=lambda found: found[0])
        yield (
            f"Coming early counts as free, so goods come up to {counted(days, 'day')} early "
            f"({_need_text(problem, item, need)}). A Holding Cost or max_early would limit that."
        )


def _haste(ledger: Ledger) -> Iterator[str]:
    """The needs that an offer which comes too late would supply for much less."""
    problem, dear = ledger.problem, []
    for item in list(ledger.lines) if problem.today and not problem.allow_late else ():
        needs, rivals = problem.item[item].needs, ledger.rivals(item)
        arrivals = [arrival(problem, rival.ladder.offer) for rival in rivals]
        for line in ledger.of_item(item):
            dues = [(due, need) for need, _ in line.serves if (due := needs[need].date)]
            if not dues:
                continue
            in_time = max(min(dues)[0], line.date or min(dues)[0])
            slow = (r for r, day in zip(rivals, arrivals, strict=True) if day and day > in_time)
            least = ledger.cost([line]) * DEAR_HASTE / (1 + DEAR_HASTE)
            if best := cheapest_alternative(ledger, line, slow, least):
                saving = waiting_saves(ledger, best.changes[0]) or 0.0
                if exceeds(saving, least):
                    days = counted(max(a.days_late for a in best.changes[0].new), "day")
                    wait = f"{best.offer.supplier}, {days} late, would save {amount(saving)}"
                    dear.append((-saving, f"{_need_text(problem, item, min(dues)[1])} ({wait})"))
    if dear:
        yield (
            f"Keeping to the dates costs over {DEAR_HASTE:.0%} more for "
            f"{listed(text for _, text in sorted(dear))}. If they can wait, move their dates."
        )
