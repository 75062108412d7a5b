"""`max share` and `min share`."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator

import numpy as np

from xlproc.errors import Fault
from xlproc.models.orders.faults import share_faults
from xlproc.models.orders.milp.matrix import Role
from xlproc.models.orders.milp.model import Model
from xlproc.models.orders.milp.statement import Names, Sum
from xlproc.models.orders.problem import Problem, Rule, RuleKind, Table
from xlproc.models.orders.terms.rules.rule import (
    Case,
    RuleTerm,
    Words,
    dilutions,
    is_upper,
    judgements,
    limit_words,
    lone_item,
    weighted,
)
from xlproc.models.orders.terms.term import Push
from xlproc.wording import percent

# Beyond this many entries in a rule's rows, the whole is summed once, in a variable.
MOST_ENTRIES = 50_000


class Share(RuleTerm):
    kinds = (RuleKind.MAX_SHARE, RuleKind.MIN_SHARE)
    weighs_needed_units = True

    def clause(self, rule: Rule, words: Words) -> str:
        whole = words.scope if rule.by_quantity else f"the goods value{words.scoped('of')}"
        who = f"{words.who or 'each supplier used'} {words.verb('gets', 'together get')}"
        return f"{who} {limit_words(rule)} {percent(rule.value)} of {whole}"

    def value_faults(self, problem: Problem, rule: Rule, where: str) -> Iterator[Fault]:
        return share_faults(where, {"Value": rule.value})

    def hold(self, model: Model, case: Case) -> None:
        rule, sign = case.rule, 1.0 if is_upper(case.rule) else -1.0
        ranks = np.array([-1]) if rule.picks_offers else np.unique(model.supplier[case.scope])
        item = next(iter(case.group.needs)) if len(case.group.needs) == 1 else ""
        most = model.most_quantity(case.scope) if rule.by_quantity else model.most_value(case.scope)
        if rule.by_quantity and lone_item(model, case) is not None:
            _tell_search(model, case)
        if is_upper(rule) and not rule.by_quantity:
            _cap_suppliers(model, case)
        if not len(ranks):
            return
        # A supplier that is not used is excused from a least share.
        excuse = rule.value * most if sign < 0 and not rule.picks_offers else 0.0
        picks = model.by_supplier(case.scope).items() if excuse else ()
        excused = Sum.total(model.used(*pick) * excuse for pick in picks)
        names, each = Names(rule.kind, ranks, model.item_rank[item]), np.arange(len(ranks))
        for needed, role in judgements(model.problem).items():
            whole = weighted(model, rule, case.scope, -sign, needed)
            if len(ranks) > 1 and len(ranks) * len(whole.columns) > MOST_ENTRIES:
                whole = _summed_once(model, whole, -sign, most, item, role)
            own = weighted(model, rule, case.counted, sign, needed)
            whose = np.zeros_like(own.columns)
            if len(ranks) > 1:
                whose = np.searchsorted(ranks, model.suppliers_in(own, case.counted))
            over = Sum.total([own, *[whole * rule.value] * len(ranks), excused])
            rows = whose, each.repeat(len(whole.columns)), each[: len(excused.columns)]
            over, row = over.merged_by(np.concatenate(rows))
            model.between(names, over, -math.inf, np.full(len(ranks), excuse), row, role)

    def pushes(self, problem: Problem) -> Iterator[Push]:
        rules = self.rules(problem)
        # The smallest positive share that the rules give to someone, or leave to the others.
        floors: dict[Hashable, float] = defaultdict(float)
        for rule in rules:
            scope = frozenset(c for c in rule.criteria if c.column.table is Table.ITEMS)
            floors[scope] += 0.0 if is_upper(rule) else rule.value
        shares = [
            share
            for taken in (*floors.values(), *(r.value for r in rules))
            for share in (taken, 1 - taken)
        ]
        narrowest = min([0.5, *(share for share in shares if share > 1e-9)])
        for rule in rules:
            yield from dilutions(problem, rule, narrowest)


def _tell_search(model: Model, case: Case) -> None:
    """What a share of one item leaves to each of its parts."""
    rule, parts, most = case.rule, case.counted, case.rule.value
    if not is_upper(rule):
        if not rule.picks_offers:
            model.least_share[parts] = np.maximum(model.least_share[parts], rule.value)
        parts, most = np.setdiff1d(case.scope, parts), 1 - rule.value
    if not model.problem.any_surplus:
        model.most_share[parts] = np.minimum(model.most_share[parts], most)


def _cap_suppliers(model: Model, case: Case) -> None:
    """A supplier whose offers all count can have no larger a share of the whole order."""
    for supplier, own in model.by_supplier(case.counted).items():
        if np.array_equal(own, model.pick(supplier)):
            model.value_share[supplier] = min(model.value_share[supplier], case.rule.value)


def _summed_once(model: Model, terms: Sum, sign: float, most: float, item: str, role: Role) -> Sum:
    """One variable, with that sign, that is at least as much as the terms."""
    sizes = np.abs(terms.weights[terms.weights != 0])
    # In a unit like that of the other terms in its rows, lest it drown in a solver's tolerance.
    unit = float(max(sizes.min(), sizes.max() / 1e6)) if sizes.size else 1.0
    names = model.about("whole", "", item)
    whole = model.add(names, most / unit, integral=False) * (unit * sign)
    model.at_most(names, terms - whole, role=role)
    return whole
