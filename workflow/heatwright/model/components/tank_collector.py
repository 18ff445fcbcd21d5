"""Collectors whose inlet is a mixed tank. Each area on offer has its own copy of the tank's temperature."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.context import Context
from heatwright.model.investment import invest_from_list, split_by_choice
from heatwright.model.ledger import Account
from heatwright.model.tanks import END, START, TankState
from heatwright.study.components.tank import MixedTank, TankCollector
from heatwright.study.fields import own_carrier


def _yield(spec: TankCollector, context: Context, t_tank: np.ndarray | float) -> np.ndarray:
    """In kW/m2; negative where the collector loses more than it gains."""
    t_fluid = t_tank + spec.rise / 2
    return spec.eta0 * context.by_step(spec.irradiance) - spec.a1 * (t_fluid - context.by_step(spec.t_air))


def _kwh_per_tonne(spec: TankCollector, context: Context) -> float:
    tank = context.study.components[spec.tank]
    assert isinstance(tank, MixedTank)
    return tank.heat_capacity * spec.rise


def build(spec: TankCollector, account: Account) -> None:
    context, steps = account.context, np.arange(len(account.timeline))
    tank: TankState = account.ledger.shared[spec.tank]
    span, carried = tank.spec.t_max - tank.spec.t_ambient, _kwh_per_tonne(spec, context)
    areas, chosen = invest_from_list(account)
    area = chosen.summed(areas).repeated(len(steps))
    weighted = split_by_choice(account, "rise", chosen, span)
    # Without a field, the tank's temperature belongs to none of the areas.
    rest = (tank.rises[0] + tank.rises[1]).scaled(0.5) - weighted(np.ones(len(areas)))
    account.constrain(rest, 0.0, np.inf)
    account.constrain(rest + chosen.summed(span).repeated(len(steps)), upper=span)

    at_ambient = np.where(context.by_step(spec.irradiance) > 0, _yield(spec, context, tank.spec.t_ambient), 0.0)
    heat = account.columns("heat", steps, upper=areas.max(initial=0.0) * at_ambient.clip(0))
    beyond = heat - area.scaled(at_ambient) + weighted(spec.a1 * areas)
    always_gains, may_lose = at_ambient >= spec.a1 * span, (at_ambient > 0) & (at_ambient < spec.a1 * span)
    # Where the curve reaches zero inside the tank's range, its chord is all that holds without a switch.
    slope = np.where(always_gains, spec.a1, at_ambient.clip(0) / span)
    account.constrain(heat - area.scaled(at_ambient.clip(0)) + weighted(areas).scaled(slope))
    account.either("the collectors' curve", heat[steps[may_lose]], beyond[steps[may_lose]], steps[may_lose])
    if spec.max_flow is not None:
        account.constrain(heat - area.scaled(spec.max_flow * carried))
    if spec.min_flow:
        account.either("the least flow", heat, area.scaled(spec.min_flow * carried) - heat)
    account.constrain(chosen.summed(tank.largest * 1e-3) - tank.volume)
    account.flow("heat", own_carrier(spec.tank), heat)
    account.running_cost("running", heat, spec.pumping_cost / carried)
    light = context.by_step(spec.irradiance)
    mean_rise = (tank.rises[0] + tank.rises[1]).scaled(-spec.a1 / 2).plus(at_ambient)
    account.record("efficiency", mean_rise, np.divide(1.0, light, out=np.zeros(len(steps)), where=light > 0))


def audit(spec: TankCollector, books: Books) -> None:
    context, area, tank = books.context, books.size(), books.of(spec.tank)
    heat, t_tank = books.values("heat", own_carrier(spec.tank)), (tank.values(START) + tank.values(END)) / 2
    books.within("the heat", heat, 0.0, area * _yield(spec, context, t_tank).clip(0))
    flow = heat / _kwh_per_tonne(spec, context)
    books.within("the flow", flow, 0.0, np.inf if spec.max_flow is None else spec.max_flow * area)
    books.either("the least flow", flow, spec.min_flow * area - flow)
    books.running_cost("running", flow * spec.pumping_cost)
