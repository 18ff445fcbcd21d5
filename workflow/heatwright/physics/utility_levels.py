"""How the heating and cooling targets divide among utilities at several temperatures."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatwright.errors import InputError
from heatwright.physics.pinch import ROUNDING, cascade, needed_streams
from heatwright.physics.streams import Stream, cascade_rows, shifted_ranges, signed_loads


def utility_loads(
    streams: Sequence[Stream], utilities: Sequence[Stream], prices: Sequence[float] | None = None
) -> list[Stream]:
    """The utilities with their loads in `heat_kw`, whatever loads they came with (Papoulias and Grossmann 1983).

    With `prices`, one for each utility and unit of heat, the cost is least; a negative price is a credit. Otherwise
    the total is least, and comes from the coldest hot utilities and the hottest cold ones that can carry it.
    Optional streams give or take what saves utility in total, whatever its level.
    """
    process = needed_streams(streams)
    _check_reach(process, utilities)
    if not process or not utilities:
        return [replace(utility, heat_kw=0.0) for utility in utilities]
    _, shares = cascade_rows(*shifted_ranges([*process, *utilities]))
    scale = sum(s.heat_kw for s in process)
    surplus = shares[:, : len(process)] @ signed_loads(process) / scale
    signs = np.array([utility.sign for utility in utilities], dtype=float)
    grade = signs * [(utility.t_low + utility.t_high) / 2 for utility in utilities]
    goals = [np.ones(len(utilities)), grade]
    if prices is not None:
        goals.insert(0, np.asarray(prices, dtype=float))
    loads = _least_in_turn(goals, shares[:, len(process) :] * signs, surplus)
    return [
        replace(utility, heat_kw=float(load * scale) if load > ROUNDING else 0.0)
        for utility, load in zip(utilities, loads, strict=True)
    ]


def _least_in_turn(goals: list[np.ndarray], supply: np.ndarray, surplus: np.ndarray) -> np.ndarray:
    """Loads that keep the cascade from being negative and close it, least in each goal without harm to earlier ones."""
    from scipy.optimize import linprog

    rows, limits = -supply[:-1], surplus[:-1]
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    for goal in goals:
        weights = goal / (np.abs(goal).max() or 1.0)
        result = linprog(weights, A_ub=rows, b_ub=limits, A_eq=supply[-1:], b_eq=-surplus[-1:], options=options)
        if result.status == 3:
            raise InputError(
                "the prices pay for passing heat from a hot utility straight to a cold one, without limit",
                "Make the credit for a cold utility smaller than the price of every hot utility above it.",
            )
        if not result.success:
            raise InputError(
                "no loads of these utilities close the heat balance",
                "A utility cannot reach its target temperature: narrow its range, or add a hotter or colder one.",
            )
        rows, limits = np.vstack([rows, weights]), np.append(limits, result.fun + 1e-13)
    return result.x


def _check_reach(process: list[Stream], utilities: Sequence[Stream]) -> None:
    """Name the heat that lies beyond the hottest or the coldest utility."""
    for kind, needs, side in (("hot", "heating", "hotter"), ("cold", "cooling", "colder")):
        levels = [u for u in utilities if u.kind == kind]
        ample = 2 * sum(s.heat_kw for s in process)
        at_supply = [replace(u, t_target=u.t_supply, heat_kw=ample, optional=False) for u in levels]
        left = cascade([*process, *at_supply])
        short = left.hot_utility_kw if kind == "hot" else left.cold_utility_kw
        if short > 0:
            if not levels:
                raise InputError(f"{short:.6g} kW of {needs} are needed", f"Add a {kind} utility.")
            best = max(levels, key=lambda u: u.sign * u.t_supply - u.dt_contribution)
            raise InputError(
                f"{short:.6g} kW of {needs} are beyond the reach of '{best.name}' at {best.t_supply:g} °C",
                f"Add a {side} utility, or lower the approach.",
            )
