"""Schema of the `analyses` section."""

import itertools
import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from heatwright.study.fields import KeyProblem, Name, Share, Spec, Unit, as_list
from heatwright.study.solar_targets import SolarTargets


def _switch(value: Any) -> Any:
    """`true` asks for an analysis with its defaults, and `false` for none."""
    return {} if value is True else None if value is False else value


RunNames = Annotated[tuple[str, ...], BeforeValidator(as_list)]


class Sweep(Spec):
    """Runs for each value of a key, or for each combination of several. Dotted keys stand directly in the sweep."""

    values: dict[str, Annotated[tuple[Any, ...], Field(min_length=1)]]
    """The values of each dotted key."""
    scenario: str = "base"
    """The run that is varied."""
    replay: bool = False
    """Replay each point's design."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        own = {key: value for key, value in data.items() if key in cls.model_fields}
        dotted = {key: value for key, value in data.items() if key not in own}
        if "values" in own and dotted:
            raise KeyProblem(str(next(iter(dotted))), "stands beside 'values'. Move it under 'values'.")
        if not dotted and not own.get("values"):
            raise ValueError("varies nothing. Write it like {economics.co2_tax: [0 EUR/t, 100 EUR/t]}.")
        return {"values": dotted, **own}

    @property
    def count(self) -> int:
        return math.prod(len(values) for values in self.values.values())

    def points(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.values, point, strict=True)) for point in itertools.product(*self.values.values()))

    def each_value(self) -> Iterator[dict[str, Any]]:
        """Points that use every value once: enough to find a misspelt key or unit without walking the whole grid."""
        for index in range(max(len(values) for values in self.values.values())):
            yield {key: values[min(index, len(values) - 1)] for key, values in self.values.items()}


class Front(Spec):
    """The least cost for each level of emissions."""

    scenarios: RunNames = ("base",)
    """The runs that get a front each."""
    points: Annotated[int, Field(ge=2)] = 6
    """Evenly spaced points from the cheapest to the cleanest design, both included."""
    caps: tuple[Annotated[float, Field(ge=0), Unit("t")], ...] = ()
    """Instead of `points`: caps on `emissions_t`, beside the two ends."""
    shares: tuple[Annotated[float, Field(ge=0), Unit("")], ...] = ()
    """Instead of `points`: caps as shares of the reference's emissions, beside the two ends."""
    ends: bool = True
    """False leaves out the two ends when `caps` or `shares` are given."""
    max_abatement_cost: Annotated[float, Field(gt=0), Unit("money/t")] | None = None
    """The clean end avoids only the tonnes that cost less than this each. By default it avoids all that can be."""
    reference: str | None = None
    """The run to compare with; by default the front's own cheapest point."""
    references: dict[str, str] = Field(default_factory=dict)
    """Another reference for the fronts of these runs."""
    replay: bool = False
    """Replay each point's design."""

    @model_validator(mode="after")
    def _one_spacing(self) -> Self:
        if len({"points", "caps", "shares"} & self.model_fields_set) > 1:
            raise ValueError("spaces its points in two ways. Keep one of 'points', 'caps' and 'shares'.")
        if not self.ends and self.max_abatement_cost:
            raise KeyProblem("max_abatement_cost", "sets the clean end, which 'ends' leaves out. Remove one.")
        if not self.ends and not (self.caps or self.shares):
            raise KeyProblem("ends", "can be left out only with 'caps' or 'shares'. Give one of them.")
        return self


class BreakEven(Spec):
    """The highest capex at which each rejected technology would be built."""

    scenarios: RunNames = ("base",)
    """The runs to examine."""
    alone: bool = False
    """Keep the run's schedules and exchangers, and buy nothing else that it rejects. Much quicker, and never higher."""


class MarginalPrices(Spec):
    """What one more kWh of each carrier, or one tonne less of CO2, would cost."""

    scenarios: RunNames = ("base",)
    """The runs to examine."""


class Regret(Spec):
    """Each scenario's design, operated in every other scenario."""

    scenarios: RunNames = ()
    """The runs to compare. By default all, but for the baselines of a business case, which are no futures."""


class OneDesign(Spec):
    """One design that serves all scenarios."""

    criterion: Literal["expected_cost", "worst_regret"] = "expected_cost"
    """What is minimised."""
    probabilities: dict[str, Share] = Field(default_factory=dict)
    """For `expected_cost`, by run. They add up to 1; equal by default."""
    scenarios: RunNames = ()
    """The runs to serve, where no probabilities name them. By default all, but for the baselines of a business case."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.probabilities and (self.scenarios or self.criterion != "expected_cost"):
            raise KeyProblem("probabilities", "go with 'expected_cost' and without 'scenarios'. Remove one.")
        if self.probabilities and abs(sum(self.probabilities.values()) - 1) > 1e-6:
            raise KeyProblem("probabilities", f"add up to {sum(self.probabilities.values()):g}. Make it 1.")
        return self


class Product(Spec):
    """What the plant makes."""

    amount: Annotated[float, Field(gt=0)]
    """The output of one year."""
    unit: str
    """Its unit, such as t or l."""


class BusinessCase(Spec):
    """Each run as an investment, against a baseline."""

    baseline: str = "base"
    """The run that stands for doing nothing."""
    baselines: dict[str, str] = Field(default_factory=dict)
    """Another baseline for these runs, such as doing nothing at that scenario's prices."""
    years: Annotated[int, Field(ge=1, le=100)] | None = None
    """The years of the appraisal. By default the horizon, or else the shortest lifetime of what is built."""
    product: Product | None = None
    """Gives costs and emissions for each unit of product."""


class Analyses(Spec):
    """Questions beyond the scenarios. `true` asks for an analysis with its defaults."""

    sweeps: dict[Name, Sweep] = Field(default_factory=dict)
    """Sweeps and grids, by name."""
    front: Annotated[Front | None, BeforeValidator(_switch)] = None
    """Cost against CO2."""
    break_even: Annotated[BreakEven | None, BeforeValidator(_switch)] = None
    """Break-even costs."""
    marginal_prices: Annotated[MarginalPrices | None, BeforeValidator(_switch)] = None
    """Marginal prices."""
    regret: Annotated[Regret | None, BeforeValidator(_switch)] = None
    """The regret of each design in each scenario."""
    one_design: Annotated[OneDesign | None, BeforeValidator(_switch)] = None
    """One design for all scenarios."""
    business_case: Annotated[BusinessCase | None, BeforeValidator(_switch)] = None
    """Payback, NPV and IRR."""
    solar_targets: Annotated[SolarTargets | None, BeforeValidator(_switch)] = None
    """A first size for a solar field and its store, in every run."""

    def futures(self, runs: tuple[str, ...]) -> tuple[str, ...]:
        """The runs that `regret` and `one_design` take by default."""
        case = self.business_case
        baselines = {case.baseline, *case.baselines.values()} - {"base"} if case else set()
        return tuple(run for run in runs if run not in baselines)

    def run_count(self, scenarios: int) -> int:
        front = self.front
        points = len(front.scenarios) * max(front.points, len(front.caps) + len(front.shares)) if front else 0
        regrets = (len(self.regret.scenarios) or scenarios) ** 2 if self.regret else 0
        return sum(sweep.count for sweep in self.sweeps.values()) + points + regrets

    def named_runs(self) -> Iterator[tuple[str, str]]:
        """Every key that names a run, with that name."""
        for name, sweep in self.sweeps.items():
            yield f"sweeps.{name}.scenario", sweep.scenario
        for pair in self.business_case.baselines.items() if self.business_case else ():
            yield from (("business_case.baselines", run) for run in pair)
        for pair in self.front.references.items() if self.front else ():
            yield from (("front.references", run) for run in pair)
        for name, analysis in self:
            for key in ("scenarios", "probabilities", "reference", "baseline"):
                yield from ((f"{name}.{key}", run) for run in as_list(getattr(analysis, key, None) or ()))
