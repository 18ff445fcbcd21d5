"""Improves a network by removing, adding and exchanging single matches, each judged by its exact cost."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from heatwright.model.network.network import Network
from heatwright.solving.network.refinement import Refiner

_TRIAL_ROUNDS, FULL_ROUNDS = 8, 60
_LEAST_GAIN = 1e-5
Move = tuple[tuple[int, ...], tuple[int, ...]]
"""The services to disconnect, and those to connect."""


def _moves(network: Network, x: np.ndarray, is_free: np.ndarray) -> Iterator[Move]:
    """The simple ones first. To connect an existing exchanger that is connected is to enlarge it."""
    services, is_on = network.passages.services, x[network.serves] > 0.5
    on, off = (np.flatnonzero(is_free & mask).tolist() for mask in (is_on, ~is_on))
    yield from (((service,), ()) for service in on)
    yield from (((), (service,)) for service in off)
    yield from (((), (service,)) for service in on if network.existing_m2[services.unit[service]])
    for shared in (2, 1):
        for old, new in product(on, off):
            if (services.sides[:, old] == services.sides[:, new]).sum() == shared:
                yield (old,), (new,)


def _after(network: Network, x: np.ndarray, move: Move, may_buy: np.ndarray) -> np.ndarray:
    units, (removed, connected) = network.passages.services.unit, (list(part) for part in move)
    moved = x.copy()
    moved[network.serves[removed]], moved[network.serves[connected]] = 0.0, 1.0
    for service in connected:
        unit = units[service]
        if not network.existing_m2[unit]:
            moved[network.bought[unit]] = 1.0
        elif x[network.serves[service]]:
            moved[network.bought[unit]] = may_buy[unit] * (1 - x[network.bought[unit]])
    return moved


def improved(refiner: Refiner, x: np.ndarray, is_done: Callable[[float], bool]) -> np.ndarray:
    """Takes each move that pays, until none does. Moves that failed wait until all others have been tried."""
    network, problem = refiner.network, refiner.problem
    is_free, may_buy = problem.lower[network.serves] < problem.upper[network.serves], problem.upper[network.bought]
    failed_at: dict[Move, int] = {}
    gains = 0
    while not is_done(value := problem.value(x)):
        untried = (move for move in _moves(network, x, is_free) if failed_at.get(move, -1) < gains)
        for move in sorted(untried, key=lambda move: (len(move[0]) + len(move[1]), failed_at.get(move, -1))):
            if not refiner.effort.deadline.left:
                return x
            failed_at[move] = gains
            trial = refiner.refined(_after(network, x, move, may_buy), _TRIAL_ROUNDS, value)
            if trial is not None and problem.value(trial) < value - _LEAST_GAIN * abs(value):
                further = refiner.refined(trial, FULL_ROUNDS)
                x, gains = min((trial, trial if further is None else further), key=problem.value), gains + 1
                break
        else:
            break
    return x
