"""Running sums of how far a plan's lines go towards a rule's value."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from xlproc.models.orders.plan import Line
from xlproc.models.orders.problem import Problem, Rule, RuleKind, exceeds
from xlproc.models.orders.scope import Group, demand_in, value_of
from xlproc.models.orders.terms.rules.rule import is_upper

SHARES = (RuleKind.MAX_SHARE, RuleKind.MIN_SHARE)
AVERAGES = (RuleKind.MAX_AVERAGE, RuleKind.MIN_AVERAGE)
COUNTS = (RuleKind.MAX_SUPPLIERS, RuleKind.MIN_SUPPLIERS)
SPENDS = (RuleKind.MAX_SPEND, RuleKind.MIN_SPEND)
WHOLE_TOKEN = 1 - 1e-6


class Account(NamedTuple):
    owner: str | None  # a supplier or an item; "" for all that count; None for a ratio's base
    needed: bool = False  # of the needed units alone


def is_ceiling(rule: Rule) -> bool:
    return is_upper(rule) or rule.kind is RuleKind.EXCLUDE


def _in_scope(problem: Problem, group: Group, line: Line) -> Iterator[tuple[int, float, bool]]:
    """The parts of a line that count in a scope: the need, the units, and whether it needs them."""
    needs = group.needs.get(line.item, ())
    yield from ((need, units, True) for need, units in line.serves if need in needs)
    if line.surplus and (last := problem.item[line.item].last_need(line.site)) in needs:
        yield last, line.surplus, False


class Tally:
    """One rule, for one of its groups."""

    def __init__(self, problem: Problem, rule: Rule, group: Group, lines: Iterable[Line]) -> None:
        self.problem, self.rule, self.group = problem, rule, group
        self.value = 0.0 if rule.kind is RuleKind.EXCLUDE else rule.value
        self._sign = 1.0 if is_ceiling(rule) else -1.0
        # Otherwise it may take more from those who count, in place of a line that does not.
        self.is_relieved_by_less = is_ceiling(rule) and rule.kind not in AVERAGES
        self.sums: dict[Account, float] = {}
        self.sums = self.after((), lines)

    def after(self, old: Iterable[Line], new: Iterable[Line]) -> dict[Account, float]:
        """The sums with these lines exchanged."""
        sums = defaultdict(float, self.sums)
        for sign, lines in ((1, new), (-1, old)):
            for line in lines:
                for account, amount in self._entries(line):
                    left = sums[account] + sign * amount
                    sums[account] = left if abs(left) > 1e-9 * abs(amount) else 0.0
        return sums

    def _figures(self, sums: dict[Account, float] | None) -> list[tuple[float, str]]:
        """All that the rule limits, each with whose it is."""
        sums, kind = self.sums if sums is None else sums, self.rule.kind
        if kind in COUNTS:
            least = 0.0 if is_ceiling(self.rule) else WHOLE_TOKEN
            return [(float(sum(tokens > least for tokens in sums.values())), "")]
        if kind not in SHARES + AVERAGES:
            return [(amount, a.owner or "") for a, amount in sums.items()] or [(0.0, "")]
        wholes = [sums.get(Account(None, needed), 0.0) for needed in (False, True)]
        return [
            (amount / wholes[needed], owner)
            for (owner, needed), amount in sums.items()
            if owner is not None and wholes[needed] > 0
            if not owner or sums[Account(owner)] > 0
        ]

    def reached(self, sums: dict[Account, float] | None = None) -> tuple[float, str] | None:
        """The figure nearest to breaking the rule, and whose it is. None for a ratio of nothing."""
        return (max if is_ceiling(self.rule) else min)(self._figures(sums), default=None)

    def slack(self, sums: dict[Account, float] | None = None) -> float:
        """What is left of the rule's value; negative if it is broken."""
        return math.inf if (found := self.reached(sums)) is None else self._left_by(found[0])

    def _left_by(self, figure: float) -> float:
        high, low = (self.value, figure) if self._sign > 0 else (figure, self.value)
        return high - low if exceeds(high, low) or exceeds(low, high) else 0.0

    def excess(self, sums: dict[Account, float] | None = None) -> float:
        """By how much the rule is broken, added up over all who break it."""
        return sum(max(0.0, -self._left_by(figure)) for figure, _ in self._figures(sums))

    def offenders(self) -> set[str]:
        """The owners whose figures break the rule. For too few suppliers, all who do not count."""
        owners = {owner for figure, owner in self._figures(None) if self._left_by(figure) < 0}
        if owners and self.rule.kind is RuleKind.MIN_SUPPLIERS:
            return {s for s in self.problem.supplier if self.sums.get(Account(s), 0) <= WHOLE_TOKEN}
        return owners

    def strain(self, line: Line, offenders: set[str]) -> float:
        """Roughly what a line adds to the offenders' excess, in a unit of the rule's own."""
        total, is_average = 0.0, self.rule.kind in AVERAGES
        for (owner, needed), amount in self._entries(line):
            if not needed:
                total += amount * (
                    (owner in offenders) - (is_average and owner is None) * self.value
                )
        return self._sign * total

    def forbids(self, old: Sequence[Line], new: Sequence[Line]) -> bool:
        """Whether the exchange would break the rule, or break it further."""
        slack = self.slack(self.after(old, new))
        return slack < 0 and slack < self.slack() - 1e-12 * abs(self.value)

    def _entries(self, line: Line) -> Iterator[tuple[Account, float]]:
        problem, rule, kind = self.problem, self.rule, self.rule.kind
        offer = problem.offer[line.key]
        counts = self.group.counts(offer)
        if not (counts or kind in SHARES):
            return
        for need, units, needed in _in_scope(problem, self.group, line):
            of = value_of(problem, rule.of, line.item, need, offer) if rule.of else 1.0
            factor = of if isinstance(of, float | int) else 0.0
            if kind in COUNTS:
                yield Account(line.supplier), units / problem.token(line.item)
            elif kind is RuleKind.MAX_SURPLUS:
                demand = demand_in(problem, line.item, self.group.needs[line.item])
                per = demand or 1e-300 if rule.relative else 1.0
                yield Account(line.item), 0.0 if needed else units / per
            elif kind not in SHARES + AVERAGES:
                yield Account(""), units * (line.unit_price if kind in SPENDS else factor)
            else:
                weights = {False: units if rule.by_quantity else units * line.unit_price}
                if not problem.any_surplus:
                    beyond = units if rule.by_quantity else line.surplus_value
                    weights[True] = weights[False] - (0.0 if needed else beyond)
                owner = line.supplier if kind in SHARES and not rule.picks_offers else ""
                for layer, weight in weights.items():
                    yield Account(None, layer), weight
                    yield Account(owner, layer), weight * factor * counts
