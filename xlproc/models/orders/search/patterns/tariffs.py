"""From the prices of columns to what each part costs, in the form that pricing needs."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlproc.models.orders.milp.matrix import Floats, Structure
from xlproc.models.orders.search.patterns.passages import Passages
from xlproc.models.orders.search.patterns.pricing import DUST, Tariff, in_packs
from xlproc.models.orders.search.subproblem import Mask, Positions, least_by


class Prices(NamedTuple):
    """What columns and passages cost once the linking rows and the gates are charged for."""

    columns: Floats
    tolls: Floats
    constant: float  # what those rows' limits are worth
    duals: Floats  # of those rows
    surcharges: Floats  # for cuts: on each column, then a constant for each supplier


def tariff_at(
    structure: Structure, passages: Passages, prices: Prices, upper: Floats, items: Mask
) -> tuple[Tariff, Floats, Floats]:
    """The tariff for some items; what each part gains by buying all it can; and what is left to
    credit, where its fixed cost would be negative."""
    costs, is_shut = np.append(prices.columns, 0.0), passages.of_part @ passages.shut(upper) > 0
    low = np.maximum(structure.low, structure.pack)
    high = np.minimum(structure.high, upper[structure.amount] * structure.size)
    is_shut |= (np.append(upper, 1.0)[structure.switch] == 0) | (high < low * (1 - DUST))
    is_shut |= ~items[structure.item] | (structure.most_share == 0)
    high = np.where(is_shut, 0.0, np.maximum(high, low))
    takers = np.bincount(passages.switch + 1)[passages.switch + 1]  # that share the switch's cost
    tolls = prices.tolls + passages.is_own * costs[passages.switch].clip(0.0) / takers
    fixed = costs[structure.switch] + passages.unshared @ tolls
    unit = costs[structure.amount] / structure.size
    columns, parts = structure.spare
    surplus = least_by(parts, costs[columns], len(low)) / structure.surplus_size
    surplus[np.isinf(surplus)] = 0.0
    # Where more is cheaper, the gain on all that can be had is taken in advance.
    deficit = (unit + surplus).clip(max=0.0)
    gain, unit = -deficit * high, unit - deficit
    # A negative fixed cost goes into the price, as far as that bears it.
    spread = np.minimum(-fixed.clip(max=0.0) / np.where(low > 0, low, np.inf), unit + surplus)
    fixed = np.where(is_shut, 0.0, fixed + spread * low - gain)
    shared = passages.shared, np.append(tolls, 0.0)[passages.shared]
    tariff = Tariff(fixed.clip(0.0), unit - spread, surplus, *shared, low, high)
    return tariff, gain, -fixed.clip(max=0.0)


def strict(structure: Structure) -> Structure:
    """Only for items with rules: the sizes that keep them without the help of any surplus."""
    wanted, is_capped = structure.wanted[structure.item], structure.most_share < 1
    token = np.where(structure.fewest > 1, structure.token, 0.0)[structure.item]
    low = in_packs(np.maximum(structure.least_share * wanted, token), structure.pack)
    high = np.where(is_capped, -in_packs(-structure.most_share * wanted, structure.pack), np.inf)
    is_raised = low > np.maximum(structure.low, structure.pack)
    is_ruled = np.isin(structure.item, structure.item[is_raised | is_capped])
    return replace(
        structure,
        low=np.maximum(low, structure.low),
        high=np.where(is_ruled, np.minimum(high, structure.high), 0.0),
        offer=structure.supplier,  # a second offer would slip past its supplier's share
    )


def shares(structure: Structure, tariff: Tariff) -> tuple[Positions, Floats, Floats]:
    """The parts of offers that cannot cover an item alone: their shares of it, and their rates."""
    part = np.flatnonzero((tariff.high > 0) & (structure.most[structure.item] > 1))
    item = structure.item[part]
    wanted, others = structure.wanted[item], (structure.fewest - 1).clip(0) * structure.token
    served = np.minimum(tariff.high[part], wanted - others[item])
    share = np.minimum(served / wanted, structure.most_share[part])
    waste = (tariff.low[part] - share * wanted).clip(0.0) * (tariff.unit + tariff.surplus)[part]
    rate = tariff.unit[part] * wanted + (tariff.fixed[part] + waste) / share.clip(DUST)
    kept = ~np.isin(structure.offer[part], structure.offer[part[share >= 1]]) & (share > DUST)
    kept &= (structure.most_share[part] == 1) | (tariff.low[part] <= share * wanted * (1 + DUST))
    return part[kept], share[kept], (rate + tariff.charge[part].sum(axis=1))[kept]


def affordable(structure: Structure, tariff: Tariff, budget: Floats) -> Floats:
    """The most of each part that its item's budget allows, were all the rest at the best price."""
    is_open, item = tariff.high > 0, structure.item
    best = least_by(item[is_open], tariff.unit[is_open], len(budget))[item]
    best, wanted = np.where(is_open, best, 0.0), structure.wanted[item]
    room = budget[item] - best * wanted - tariff.fixed - tariff.charge.sum(axis=1)
    waste = (tariff.unit + tariff.surplus).clip(1e-200)
    extra = np.minimum(tariff.unit - best, waste).clip(1e-200)
    most = np.where(extra * wanted > room, room / extra, wanted + (room - extra * wanted) / waste)
    return np.where(is_open & (most >= tariff.low * (1 - DUST)), most, 0.0)
