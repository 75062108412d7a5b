"""The Discounts table: a rebate on a supplier's goods in a scope, once it wins enough there."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from xlproc.errors import Fault, Place
from xlproc.models.orders.faults import amount_faults, criteria_faults, share_faults, unknown
from xlproc.models.orders.milp.model import Model
from xlproc.models.orders.milp.statement import Positions, Sum
from xlproc.models.orders.plan import Charge, Cost, Plan
from xlproc.models.orders.problem import Discount, Problem, exceeds
from xlproc.models.orders.scope import Scope, demand_in, groups, units_in
from xlproc.models.orders.terms.landed_cost import markup
from xlproc.models.orders.terms.term import Credit, Links, Push, Term
from xlproc.models.orders.wording import criteria_text
from xlproc.wording import amount, listed, percent


@dataclass(frozen=True, slots=True)
class DiscountResult:
    discount: Discount
    scope: str  # in words; empty for all of the supplier's goods
    earned: bool  # reached, and no other tier is worth more
    value: float  # 0 unless earned
    short_by: float  # of the spend
    short_text: str  # why it is not earned


class Discounts(Term):
    links = Links.SUPPLIER

    def applies(self, problem: Problem) -> bool:
        return bool(problem.discounts)

    def forbids(self, problem: Problem) -> bool:
        return False

    def faults(self, problem: Problem) -> Iterator[Fault]:
        for row in problem.discounts:
            where = row.source or f"{row.supplier}'s discount"
            if row.supplier not in problem.supplier:
                yield unknown(where, "Supplier", row.supplier, problem.supplier)
            yield from criteria_faults(problem, where, row.criteria)
            yield from share_faults(where, {"Discount": row.rate, "From Share": row.from_share})
            yield from amount_faults(where, {"Amount": row.amount, "From Spend": row.from_spend})
            if row.rate and row.amount:
                yield Fault(Place(where), "it has both a Discount and an Amount", "Keep one.")
        for supplier, rate in _highest_rates(problem).items():
            offers = (offer for offer in problem.landed_offers if offer.supplier == supplier)
            if rate > 1 + min([0.0, *(markup(problem, offer) for offer in offers)]):
                text = f"{supplier}'s discounts add up to more than the whole price"
                yield Fault(Place("Discounts"), text, "Type each as a percentage, such as 3%.")

    def state(self, model: Model) -> None:
        for tiers in _tiers(model.problem):
            scope = _scope(model.problem, tiers[0])
            pick = model.by_supplier(model.pick_scope(scope)).get(tiers[0].supplier)
            if pick is not None:
                _state_tiers(model, tiers, scope, pick)

    def charges(self, problem: Problem, plan: Plan) -> Iterator[Charge]:
        for result in discount_results(problem, plan):
            yield Charge(Cost.DISCOUNT, -result.value, result.discount.supplier)

    def credit(self, problem: Problem) -> Credit:
        sums = sum(max(row.amount for row in tiers) for tiers in _tiers(problem))
        return Credit(max(_highest_rates(problem).values()), sums)

    def pushes(self, problem: Problem) -> Iterator[Push]:
        return (
            Push(row.supplier, value=max(row.from_spend, row.amount)) for row in problem.discounts
        )


def _state_tiers(model: Model, tiers: list[Discount], scope: Scope, pick: Positions) -> None:
    """One tier at most is on. It counts a part of the goods that is within its own range."""
    names, most = model.about("discount", tiers[0].supplier), model.most_value(pick)
    unit = max(most, 1e-9) / 1e4  # keeps these variables as large as the others
    switches, counted = [], []
    for row in tiers:
        switch = model.threshold(names, row.supplier, row.from_spend)
        goods = model.add(names, 1e4, integral=False) * unit
        useful = most if row.rate else min(most, max(row.amount, row.from_spend))
        model.at_most(names, goods - switch * useful)
        model.at_least(names, goods - switch * row.from_spend)
        if row.rate:
            model.costs.append(goods * -row.rate)
        elif row.amount <= row.from_spend:
            model.costs.append(switch * -row.amount)
        else:
            model.costs.append(goods * -1.0)
        for item, needs in scope.items() if row.from_share else ():
            if least := row.from_share * demand_in(model.problem, item, needs):
                won = model.up_to(pick[model.item[pick] == model.item_rank[item]], least)
                model.at_least(model.about("from_share", row.supplier, item), won - switch * least)
        switches.append(switch)
        counted.append(goods)
    model.at_most(names, Sum.total(switches), 1.0)
    model.claim(names, Sum.total(counted), Sum.total(switches), model.goods(pick, most=True))


def discount_results(problem: Problem, plan: Plan) -> list[DiscountResult]:
    """Each row of Discounts, in their order, as earned or missed."""
    results = {}
    for tiers in _tiers(problem):
        scope, won, goods = _scope(problem, tiers[0]), dict[str, float](), 0.0
        for line in plan.lines:
            if line.supplier == tiers[0].supplier and (units := units_in(problem, line, scope)):
                won[line.item] = won.get(line.item, 0.0) + units
                goods += line.cost * (units / line.quantity)
        missed = [_missed(problem, row, scope, won, goods) for row in tiers]
        values = [row.rate * goods + min(row.amount, goods) for row in tiers]
        best = max(range(len(tiers)), key=lambda n: -math.inf if missed[n] else values[n])
        for n, row in enumerate(tiers):
            why = missed[n] or ("" if n == best else "another tier is worth more")
            short = row.from_spend - goods if exceeds(row.from_spend, goods) else 0.0
            value = 0.0 if why else values[n]
            results[id(row)] = DiscountResult(
                row, criteria_text(row.criteria), not why, value, short, why
            )
    return [results[id(row)] for row in problem.discounts]


def _missed(
    problem: Problem, row: Discount, scope: Scope, won: dict[str, float], goods: float
) -> str:
    reasons = []
    if exceeds(row.from_spend, goods):
        reasons.append(f"the spend is {amount(row.from_spend - goods)} short")
    wanted = ((item, row.from_share * demand_in(problem, item, own)) for item, own in scope.items())
    if row.from_share and (short := [i for i, least in wanted if exceeds(least, won.get(i, 0.0))]):
        reasons.append(f"it wins under {percent(row.from_share)} of {listed(short, most=4)}")
    return " and ".join(reasons) or ("" if won else "it wins nothing there")


def _tiers(problem: Problem) -> list[list[Discount]]:
    tiers: dict[Hashable, list[Discount]] = defaultdict(list)
    for row in sorted(problem.discounts, key=lambda row: (row.supplier, row.from_spend, row.rate)):
        tiers[row.supplier, frozenset((c.column, c.values) for c in row.criteria)].append(row)
    return list(tiers.values())


def _scope(problem: Problem, row: Discount) -> Scope:
    return groups(problem, row.criteria)[0].needs


def _highest_rates(problem: Problem) -> dict[str, float]:
    """For each supplier, the most that its discounts take off any one item."""
    rates: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for tiers in _tiers(problem):
        for item in _scope(problem, tiers[0]) or [""]:
            rates[tiers[0].supplier][item] += max(row.rate for row in tiers)
    return {supplier: max(own.values()) for supplier, own in rates.items()}
