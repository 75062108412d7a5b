"""Which needs and offers a rule's criteria pick."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from xlproc.models.orders.plan import Line
from xlproc.models.orders.problem import (
    IS_INCUMBENT,
    ITEM,
    NEED_BY,
    SITE,
    SUPPLIER,
    Column,
    Criterion,
    Key,
    Offer,
    Problem,
    Table,
    Value,
)

T = TypeVar("T")
Scope = dict[str, tuple[int, ...]]  # by item, the indices of its needs


@dataclass(frozen=True, eq=False)
class Group:
    """What a rule holds for at one time. With `each` among its criteria there are several."""

    needs: Scope
    counted: frozenset[Key] | None  # None: every offer
    values: dict[Column, Value]  # of the `each` columns

    def counts(self, offer: Offer) -> bool:
        return offer.item in self.needs and (self.counted is None or offer.key in self.counted)


def value_of(
    problem: Problem, column: Column, item: str, need: int = 0, offer: Offer | None = None
) -> Value:
    """What stands in a column for one of an item's needs, or for an offer."""
    if column.table is Table.ITEMS:
        if column == ITEM:
            return item
        row = problem.item[item].needs[need]
        if column in (SITE, NEED_BY):
            return (row.site or None) if column == SITE else row.date
        return dict(problem.item[item].columns + row.columns).get(column.name)
    assert offer is not None
    if column.table is Table.SUPPLIERS:
        cells = problem.supplier[offer.supplier].columns
        return offer.supplier if column == SUPPLIER else dict(cells).get(column.name)
    if column == IS_INCUMBENT:
        return problem.item[item].incumbent == offer.supplier
    return dict(offer.columns).get(column.name)


def groups(problem: Problem, criteria: Sequence[Criterion]) -> list[Group]:
    """Callers share the result, and must not change it."""
    known, key = problem.once(_known_groups), tuple(criteria)
    if key not in known:
        known[key] = _groups(problem, key)
    return known[key]


def _known_groups(_: Problem) -> dict[tuple[Criterion, ...], list[Group]]:
    return {}


def _groups(problem: Problem, criteria: Sequence[Criterion]) -> list[Group]:
    on_items = [c for c in criteria if c.column.table is Table.ITEMS]
    on_offers = [c for c in criteria if c.column.table is not Table.ITEMS]
    found = []
    for chosen, needs in _scopes(problem, on_items):
        values = _named(on_items, chosen)
        if not on_offers:
            found.append(Group(needs, None, values))
        for picked, keys in _counted(problem, on_offers, needs) if on_offers else ():
            found.append(Group(needs, frozenset(keys), values | _named(on_offers, picked)))
    return found


def demand_in(problem: Problem, item: str, needs: Iterable[int]) -> float:
    rows = problem.item[item].needs
    return sum(rows[n].quantity for n in needs)


def units_in(problem: Problem, line: Line, scope: Scope) -> float:
    """How much of a line is for these needs. Surplus goes with its site's last need."""
    item, needs = problem.item[line.item], scope.get(line.item, ())
    if len(needs) in (0, len(item.needs)):
        return line.quantity if needs else 0.0
    spare = line.surplus if item.last_need(line.site) in needs else 0.0
    return spare + sum(units for n, units in line.serves if n in needs)


def _scopes(problem: Problem, criteria: list[Criterion]) -> list[tuple[tuple[Value, ...], Scope]]:
    named = next((c.values for c in criteria if c.column == ITEM and c.values), problem.item)
    scopes: dict[tuple[Value, ...], Scope] = defaultdict(dict, _always(criteria, {}))
    for item in sorted(name for name in map(str, named) if name in problem.item):
        for n in range(len(problem.item[item].needs)):
            chosen = _match(criteria, [value_of(problem, c.column, item, n) for c in criteria])
            if chosen is not None:
                scopes[chosen][item] = (*scopes[chosen].get(item, ()), n)

    def is_on_offer(scope: Scope) -> bool:
        return any(problem.offers_for[i] and demand_in(problem, i, n) for i, n in scope.items())

    return [(chosen, scope) for chosen, scope in scopes.items() if not chosen or is_on_offer(scope)]


def _counted(
    problem: Problem, criteria: list[Criterion], scope: Scope
) -> Iterable[tuple[tuple[Value, ...], list[Key]]]:
    counted: dict[tuple[Value, ...], list[Key]] = defaultdict(list, _always(criteria, []))
    for item in scope:
        for offer in problem.offers_for[item]:
            cells = [value_of(problem, c.column, item, offer=offer) for c in criteria]
            if (chosen := _match(criteria, cells)) is not None:
                counted[chosen].append(offer.key)
    return counted.items()


def _always(criteria: list[Criterion], empty: T) -> dict[tuple[Value, ...], T]:
    """Without `each` there is one group, even if nothing is in it."""
    return {} if any(criterion.values is None for criterion in criteria) else {(): empty}


def _match(criteria: list[Criterion], cells: list[Value]) -> tuple[Value, ...] | None:
    """The cells under `each`, if all the criteria are met."""
    chosen = []
    for criterion, cell in zip(criteria, cells, strict=True):
        if criterion.values is None and cell is not None:
            chosen.append(cell)
        elif criterion.values is None or cell not in criterion.values:
            return None
    return tuple(chosen)


def _named(criteria: list[Criterion], chosen: tuple[Value, ...]) -> dict[Column, Value]:
    return dict(zip((c.column for c in criteria if c.values is None), chosen, strict=True))
