"""What the model asks of a term or rule. A term overrides only what concerns it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple

from xlproc.errors import Fault
from xlproc.models.orders.milp.big_m import Push
from xlproc.models.orders.milp.model import Model
from xlproc.models.orders.plan import Charge, Plan
from xlproc.models.orders.problem import Problem
from xlproc.models.orders.terms.effect import Effect, Obstacle

__all__ = ["Burden", "Credit", "Fee", "Limit", "Links", "Push", "Term", "relaxed", "setting"]


class Links(IntEnum):
    """The widest set of lines that a term ties together."""

    LINE = 0
    ITEM = 1
    DELIVERY = 2
    SUPPLIER = 3  # by what they add up to, on whichever deliveries
    SUPPLIERS = 4  # likewise
    EVERYTHING = 5


class Credit(NamedTuple):
    """The most that a term can take off a plan's cost: a share of its goods value, and a sum."""

    share: float = 0.0
    amount: float = 0.0

    def least_cost(self, goods: float) -> float:
        """What no plan can undercut whose goods are worth at least so much."""
        return goods * max(0.0, 1 - self.share) - self.amount


@dataclass(frozen=True, slots=True, eq=False)
class Limit:
    """One entry of the event that can stand in a plan's way, and how to relax it."""

    column: str  # in the buyer's tables, such as "MOQ"; "Rule" for a rule
    table: str  # the field of Problem that holds the entry
    index: int
    value: float | None  # None where it can only be dropped
    upper: bool  # relaxed by raising the value
    text: str  # a clause
    source: str
    change: Callable[[Any, float | None], Any]  # the entry at a new value, or without the limit
    money: bool = False  # so a fix is sought to the cent


def relaxed(problem: Problem, values: Mapping[Limit, float | None]) -> Problem:
    """The event with these limits at new values. None drops one."""
    tables = {limit.table: list(getattr(problem, limit.table)) for limit in values}
    for limit, value in values.items():
        entries = tables[limit.table]
        entries[limit.index] = limit.change(entries[limit.index], value)
    changed: dict[str, Any] = {name: tuple(filter(None, own)) for name, own in tables.items()}
    return (
        problem.with_rules(changed["rules"])
        if {*changed} == {"rules"}
        else replace(problem, **changed)
    )


def setting(field: str, dropped: float) -> Callable[[Any, float | None], Any]:
    """The `change` of a limit that is one field, and does not apply at the value `dropped`."""
    return lambda entry, value: replace(entry, **{field: dropped if value is None else value})


class Term:
    """The defaults assume the worst, so that no short cut is taken for a term that is silent."""

    links = Links.EVERYTHING

    def applies(self, problem: Problem) -> bool:
        """Whether the event uses the term at all."""
        raise NotImplementedError

    def faults(self, problem: Problem) -> Iterable[Fault]:
        """What makes no sense in its data. This is asked even if the term does not apply."""
        return ()

    def forbids(self, problem: Problem) -> bool:
        """False if it only changes what plans cost, and rules none out."""
        return True

    def minds_dates(self, problem: Problem) -> bool:
        """False if it never hurts to bring a delivery sooner, or to join two of them."""
        return self.links in (Links.DELIVERY, Links.EVERYTHING)

    def state(self, model: Model) -> None:
        """Adds its variables, rows and costs."""

    def charges(self, problem: Problem, plan: Plan) -> Iterable[Charge]:
        """What it adds to the cost of these lines and deliveries."""
        return ()

    def credit(self, problem: Problem) -> Credit:
        return Credit(math.inf, math.inf)

    def pushes(self, problem: Problem) -> Iterable[Push]:
        return ()

    def limits(self, problem: Problem) -> Iterable[Limit]:
        return ()

    def obstacles(self, problem: Problem, effect: Effect) -> Iterable[Obstacle]:
        """What it holds against a small change to a plan, in the words of a reason."""
        return ()


class Burden(Term):
    """A term that never lowers a plan's cost."""

    def credit(self, problem: Problem) -> Credit:
        return Credit()


class Fee(Burden):
    """A term that adds to a plan's cost, and does no more."""

    def forbids(self, problem: Problem) -> bool:
        return False
