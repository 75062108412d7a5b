"""Between a solver's point and a plan's orders."""

from __future__ import annotations

import datetime as dt
import math
from collections import defaultdict

import numpy as np

from xlproc.models.orders.assemble import Order
from xlproc.models.orders.ladder import neat
from xlproc.models.orders.milp.matrix import Floats
from xlproc.models.orders.milp.model import Model
from xlproc.models.orders.plan import Plan


def point_of(model: Model, plan: Plan) -> Floats:
    """The plan's amounts and switches, as far as the model has them. NaN is left to fill in."""
    starts = np.searchsorted(model.offer[: model.parts], np.arange(len(model.offers) + 1)).tolist()
    high, stretch, delivery = (own.tolist() for own in (model.high, model.stretch, model.delivery))
    bought, on = np.zeros(model.parts), np.zeros(model.parts)
    for line in plan.lines:
        if (n := model.offer_rank.get(line.key)) is not None:
            parts, pooled = range(starts[n], starts[n + 1]), plan.quantities[line.key] * (1 - 1e-12)
            holding, in_time = next((p for p in parts if high[p] >= pooled), parts[-1]), None
            for part in (part for part in parts if stretch[part] == stretch[holding]):
                on[part], (_, site, date) = 1.0, model.deliveries[delivery[part]]
                # The model may have an earlier date for the same delivery.
                if site == line.site and (date or dt.date.min) <= (line.date or dt.date.max):
                    in_time = part
            if in_time is not None:
                bought[in_time] += line.quantity
    point = np.full(model.width, math.nan)
    point[model.column[bought[model.part] == 0]] = 0.0  # or a solver would have to work that out
    point[model.switch[model.switched]] = on[model.switched]
    point[model.column[: model.parts]] = model.amounts(bought)
    return point


def orders_at(model: Model, values: Floats, witness: bool = True) -> list[Order]:
    """What is bought at a solver's point, cleared of the solver's rounding.

    Without `witness`, which line holds the surplus of an item with one need is left open.
    """
    raw = values[model.column[: model.parts]]
    amount = np.where(model.pack > 0, raw.round(), _cleared(raw, 8, 1e-12))
    pooled = model.scheduled[model.item[: model.parts]]
    on = np.where(model.switched, values[model.switch] > 0.5, True)
    on &= (amount > 1e-9) | (model.switched & ~pooled)
    bought = np.clip(amount * model.size[: model.parts], np.where(pooled, 0, model.low), model.high)
    parts = np.flatnonzero(on & (bought > 0))
    entries, owners = model.inside(parts)
    units = _cleared(values[model.column[entries]], 6, 1e-9) * model.size[entries]
    inside: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for entry, owner, amount in zip(entries.tolist(), owners.tolist(), units.tolist(), strict=True):
        inside[owner].append((entry, max(0.0, amount)))
    orders = []
    for n, part in enumerate(parts.tolist()):
        drop, quantity = model.drops[model.drop[part]], neat(float(bought[part]))
        order = Order(model.offers[model.offer[part]].key, quantity, drop.site, drop.date)
        if inside[n] and (witness or pooled[part]):
            order = _with_witness(model, order, inside[n], bool(pooled[part]))
        orders.append(order)
    return orders


def _with_witness(model: Model, order: Order, units: list[tuple[int, float]], flows: bool) -> Order:
    prices = [float(model.surplus_price[entry]) for entry, _ in units]
    spare = [(p, q) for p, (_, q) in zip(prices, units, strict=True) if not math.isnan(p)]
    serves = [(0, order.quantity - sum(q for _, q in spare))]
    if flows:
        pairs = zip(prices, units, strict=True)
        serves = [(int(model.need[entry]), q) for p, (entry, q) in pairs if math.isnan(p)]
    served = tuple((need, neat(q)) for need, q in serves if q > 0)
    return order._replace(serves=served, surplus_value=sum(p * q for p, q in spare))


def _cleared(raw: Floats, decimals: int, dust: float) -> Floats:
    rounded = raw.round(decimals)
    return np.where(np.abs(rounded - raw) <= dust * (raw + 10), rounded, raw)
