"""Steps that are alike in all their data are modelled once, where nothing links one step to the next.

A plant that is either running or idle then has a handful of steps a year. The optimum stays exactly the same.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from heatwright.model.assemble import Model
from heatwright.model.components import module_of
from heatwright.model.context import Context
from heatwright.model.problem import NO_STEP
from heatwright.study.components.hub import Market
from heatwright.study.fields import Varying, varying_fields

_WORTHWHILE_SHARE = 0.9


@dataclass(frozen=True, kw_only=True)
class MergedContext(Context):
    whole: Context
    picks: np.ndarray = field(repr=False)
    """For each merged step, a step of the whole timeline that it stands for."""
    merged_step: np.ndarray = field(repr=False)
    """For each step of the whole timeline, the step that stands for it."""

    def by_step(self, varying: Varying) -> np.ndarray:
        return self.whole.by_step(varying)[self.picks]

    def from_weather(self, values: np.ndarray) -> np.ndarray:
        return self.whole.from_weather(values)[self.picks]


def _may_merge(context: Context) -> bool:
    specs, limits = context.operating.values(), context.study.limits
    if any(spec.links_steps for spec in specs):
        return False
    # Under a CO2 limit it can pay to be on in some of the alike steps and off in the others.
    markets = [spec for spec in specs if isinstance(spec, Market) and spec.buy and spec.sell]
    could_resell = any((context.by_step(m.sell) > context.by_step(m.buy)).any() for m in markets if m.buy and m.sell)
    has_switches = could_resell or any(getattr(spec, "min_load", 0) for spec in specs)
    return not has_switches or (limits.co2 is None and limits.co2_total is None)


def _signatures(context: Context) -> np.ndarray:
    """A row for each slot, with all that could tell it from another."""
    timeline, inputs, enabled = context.timeline, context.inputs, context.study.enabled
    names = {varying.series for _, varying in varying_fields(enabled) if varying.series} | set(inputs.schedules())
    columns = [timeline.reduce(inputs.series[name].values) for name in sorted(names)]
    columns += [
        module_of(spec).profile(spec, context)[: timeline.slots] for spec in enabled.values() if spec.needs_weather
    ]
    has_peak_charge = any(isinstance(spec, Market) and any(spec.peak_charge.given) for spec in enabled.values())
    months = timeline.month_groups()[0][: timeline.slots] * (has_peak_charge or timeline.is_chronological)
    return np.column_stack([timeline.length, months, *columns])


def merged(context: Context) -> MergedContext | None:
    if not _may_merge(context):
        return None
    timeline = context.timeline
    _, firsts, groups = np.unique(_signatures(context), axis=0, return_index=True, return_inverse=True)
    if len(firsts) > _WORTHWHILE_SHARE * timeline.slots:
        return None
    picks = np.sort(firsts)
    merged_slot = np.searchsorted(picks, firsts[groups])
    kept = {name: getattr(timeline, name)[picks] for name in ("position", "length", "period")}
    return MergedContext(
        context.study,
        context.inputs,
        replace(timeline, slot_of=merged_slot[timeline.slot_of], **kept),
        context.unbuilt,
        whole=context,
        picks=timeline.numbered_through(picks, timeline.slots),
        merged_step=timeline.numbered_through(merged_slot, len(picks)),
    )


def spread_out(model: Model, context: MergedContext) -> Model:
    """The same problem, read on the whole timeline."""
    problem, steps = model.problem, context.merged_step

    def placed(merged_steps: np.ndarray) -> np.ndarray:
        return np.where(merged_steps == NO_STEP, NO_STEP, context.picks[merged_steps])

    switches = replace(problem.switches, step=placed(problem.switches.step))
    return replace(
        model,
        context=context.whole,
        problem=replace(problem, step=placed(problem.step), switches=switches),
        records={key: values[steps] for key, values in model.records.items()},
        streams=[replace(entry, load=entry.load[steps]) for entry in model.streams],
        balances={name: rows[steps] for name, rows in model.balances.items()},
    )
