"""Linear rows that no exact network breaks, so that the linearised optimum is a true bound.

An exchanger needs the least area if both streams enter it as they are supplied (after Beck and Hofmann 2018).
"""

import numpy as np

from heatwright.model.network.network import Network, at
from heatwright.model.network.passages import incidence
from heatwright.model.problem import Linear
from heatwright.physics.exchangers import log_mean_difference

_GRID = np.linspace(0.0, 1.0, 401)
# Stretches of the load's range, on each of which one line follows the least price.
_STRETCHES = ((0, 400), (0, 200), (200, 320), (320, 380), (380, 400))
_TANGENT_SPACING = 0.4


def _highest(network: Network, by_passage: np.ndarray) -> np.ndarray:
    result = np.full(len(network.serves), -np.inf)
    np.maximum.at(result, network.passages.service, by_passage)
    return result[network.passages.service]


def _least_prices(network: Network, passages: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Loads and the least price of the area for them, at the highest flows that the passages' services ever have."""
    own, services = network.passages, network.passages.services
    loads = np.outer(_highest(network, own.most_kw)[passages], _GRID)
    service, ends = own.service[passages], []
    for end, slope in enumerate(own.kelvin_per_kw[::-1]):
        narrowed = own.inlet_ends[end, passages, None] + _highest(network, -slope)[passages, None] * loads
        ends.append(narrowed.clip(services.approach[service, None], services.widest[end, service, None]))
    area = loads / (services.u[service, None] * log_mean_difference(*ends))
    return loads, network.price((area - network.existing_m2[own.unit[passages], None]).clip(0))


def price_floors(network: Network, times: np.ndarray) -> Linear:
    """Conditions `<= 0`: the price of a unit's area is at least that of each of its loads, and so of their mean.

    `times` is the most states in which each service can be active, where a schedule decides that, and else 0.
    """
    own = network.passages
    _, firsts, service = np.unique(own.service, return_index=True, return_inverse=True)
    loads, prices = _least_prices(network, firsts)
    summed = incidence(np.where(own.has_rivals, -1, own.service), len(times))
    all_prices, rows = at(network.area_cost[own.services.unit]).scaled(times), []
    for low, high in _STRETCHES:
        slope = (prices[:, high] - prices[:, low]) / np.maximum(loads[:, high] - loads[:, low], 1e-9)
        # Prices rise with the load, so a line that is below each at the next load is below them all the way.
        offset = (prices[:, :-1] - slope[:, None] * loads[:, 1:]).min(axis=1)
        slope, offset = slope[service], offset[service]
        # A duty that a rival utility carries puts no price on this one.
        excuse = slope * own.duty_kw[own.duty] * own.has_rivals
        line = at(network.load).scaled(slope) + network.active.scaled(offset + excuse).plus(-excuse)
        rows.append((line - at(network.area_cost[own.unit]))[np.flatnonzero(slope * own.most_kw + offset > 0)])
        rows.append((line.combined(summed) - all_prices)[np.flatnonzero(times)])
    return Linear.stacked(rows)


def capacity_tangents(network: Network, area: np.ndarray) -> tuple[np.ndarray, Linear]:
    """Tangents to the capacity of units of these areas, wherever it could bind, and the passage of each."""
    own, services = network.passages, network.passages.services
    widest = services.widest[:, own.service]
    least = services.least[:, own.service]
    capacity = network.u * area[own.unit] * log_mean_difference(*least)
    passages = np.flatnonzero((capacity > 0) & (capacity < own.duty_kw[own.duty]))
    low, high = np.log(least[0] / widest[1])[passages], np.log(widest[0] / least[1])[passages]
    counts = np.ceil((high - low) / _TANGENT_SPACING).astype(int).clip(1)
    each = np.repeat(np.arange(len(passages)), counts)
    along = (np.arange(len(each)) - (np.cumsum(counts) - counts)[each] + 0.5) / counts[each]
    chosen = passages[each]
    return chosen, network.beyond_capacity(chosen, area[own.unit[chosen]], low[each] + along * (high - low)[each])


def _unless_enlarged(network: Network, passages: np.ndarray, tangents: Linear) -> Linear:
    own = network.passages
    unconnected = at(network.serves[own.service[passages]]).scaled(-1.0).plus(1.0)
    excuses = at(network.bought[own.unit[passages]]) + unconnected.scaled(1.0 * own.has_rivals[passages])
    return tangents - excuses.scaled(own.duty_kw[own.duty[passages]])


def existing_capacities(network: Network) -> Linear:
    """Conditions `<= 0`: an existing exchanger carries no more than its area allows, unless it is enlarged."""
    return _unless_enlarged(network, *capacity_tangents(network, network.existing_m2))


def existing_tangents_at(network: Network, x: np.ndarray) -> Linear:
    """More of these conditions, where `x` overloads an exchanger that it does not enlarge."""
    passages = network.overloaded(network.sized(x))
    hot_end, cold_end = network.differences(x)[:, passages]
    area = network.existing_m2[network.passages.unit[passages]]
    return _unless_enlarged(network, passages, network.beyond_capacity(passages, area, np.log(hot_end / cold_end)))
