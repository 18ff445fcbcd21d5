"""Schema of the study as a whole, and of its sections on economics, limits and solving."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from heatwright.errors import suggest
from heatwright.study.analyses import Analyses
from heatwright.study.components import AnyComponent, Component
from heatwright.study.fields import (
    NOTHING,
    Hours,
    KeyProblem,
    Money,
    Name,
    Spec,
    Unit,
    Varies,
    Varying,
    own_carrier,
    varying_fields,
)
from heatwright.study.heat import HeatSettings
from heatwright.study.series import WEATHER_PREFIX, WEATHER_UNITS, SeriesSpec, Site
from heatwright.study.time import Time, Year

FORMAT = 1
BASE_RUN = "base"


class Horizon(Spec):
    """The years over which costs are summed as present values."""

    first_year: Year
    """The first year of operation. Investments are made at its start."""
    last_year: Year
    """The last year of operation."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not 0 <= self.last_year - self.first_year < 60:
            raise KeyProblem("last_year", "must be from 0 to 59 years after 'first_year'. Check both.")
        return self


class Economics(Spec):
    """How costs are valued."""

    discount_rate: Annotated[float, Field(ge=0, lt=1), Unit("")] | None = None
    """Such as 0.04 or 4 %. Needed as soon as anything can be bought, or there is a horizon."""
    horizon: Horizon | None = None
    """Without it, costs are those of one year, investments as annuities."""
    co2_tax: Annotated[Varying, Varies("money/t", series=False, least=0)] = NOTHING
    """Paid on the emissions of every market, unless its `co2_taxed` is false."""


class Limits(Spec):
    """Caps that the design must keep."""

    co2: Annotated[Varying, Varies("t per year", series=False, least=0)] | None = None
    """Emissions in each year."""
    co2_total: Annotated[float, Field(ge=0), Unit("t")] | None = None
    """Emissions summed over the horizon."""
    capital: Money | None = None
    """Investment, after subsidies."""
    area: dict[Name, Annotated[float, Field(ge=0), Unit("m2")]] = Field(default_factory=dict)
    """Roofs and plots by name, which solar components share through their `land`."""


class SolverSettings(Spec):
    """How hard to search, and with what."""

    name: str = "highs"
    """Any solver that linopy finds installed."""
    gap: Annotated[float, Field(ge=0, lt=1), Unit("")] = 1e-3
    """Stop once the cost is proven to be within this share of the optimum."""
    time_limit: Hours = 1 / 6
    """Stop each solve after this long, such as 90 s, and keep the best result so far."""
    decompose: bool | Literal["auto"] = "auto"
    """Solve a full-resolution model month by month. `auto` does so where it is faster."""
    replay: bool = True
    """Operate each design that was found on typical days over every step of the horizon."""
    options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """Passed on to the solver."""


class Study(Spec):
    """A plant, its surroundings and the questions asked about it, in canonical units."""

    format: Literal[1]
    """The version of this file's grammar."""
    name: Name
    """Names the folder of the results."""
    description: str = ""
    """Shown at the top of the report."""
    currency: str = "EUR"
    """The three-letter code of all money in the study."""
    site: Site = Field(default_factory=Site)
    """Where the plant is."""
    time: Time
    """The calendar and its resolution."""
    economics: Economics = Field(default_factory=Economics)
    """Discounting, the horizon and the CO2 tax."""
    series: dict[Name, SeriesSpec] = Field(default_factory=dict)
    """Named values through the year, which components use in place of a number."""
    carriers: tuple[Name, ...] = ()
    """The forms of energy. Each balances exactly in every step."""
    components: Annotated[dict[Name, AnyComponent], Field(min_length=1)]
    """The parts of the plant, by name."""
    heat: HeatSettings = Field(default_factory=HeatSettings)
    """How heat streams may exchange heat."""
    limits: Limits = Field(default_factory=Limits)
    """Caps on emissions and capital."""
    solver: SolverSettings = Field(default_factory=SolverSettings)
    """Gap, time limit and solver."""
    scenarios: dict[Name, dict[str, Any]] = Field(default_factory=dict)
    """Further runs by name, each a mapping from dotted keys to new values. null removes a key."""
    analyses: Analyses = Field(default_factory=Analyses)
    """Sweeps, fronts, break-even costs, regret and the business case."""

    _document: dict[str, Any] = PrivateAttr(default_factory=dict)
    _path: Path = PrivateAttr(default=Path("study.yaml"))

    @property
    def document(self) -> dict[str, Any]:
        """The study as it was written, overrides applied. Do not change it."""
        return self._document

    @property
    def path(self) -> Path:
        return self._path

    @property
    def years(self) -> tuple[int, ...]:
        horizon = self.economics.horizon
        return tuple(range(horizon.first_year, horizon.last_year + 1)) if horizon else (self.time.year,)

    @property
    def runs(self) -> tuple[str, ...]:
        return (BASE_RUN, *self.scenarios)

    @property
    def enabled(self) -> dict[str, Component]:
        return {name: component for name, component in self.components.items() if component.enabled}

    @property
    def all_carriers(self) -> tuple[str, ...]:
        """With those that components bring along."""
        return (*self.carriers, *(own_carrier(name) for name, spec in self.enabled.items() if spec.has_own_carrier))

    def series_uses(self) -> Iterator[tuple[str, Varying]]:
        """Every key that names a series."""
        fields = varying_fields(self.components, "components")
        return ((key, varying) for key, varying in fields if varying.series)

    @model_validator(mode="after")
    def _references_exist(self) -> Self:
        known = [*self.series, *(WEATHER_PREFIX + column for column in WEATHER_UNITS)]
        for key, varying in self.series_uses():
            if varying.series not in known:
                raise KeyProblem(key, f"no series is called '{varying.series}'. {suggest(varying.series, known)}")
            if varying.series not in self.series and self.site.weather is None:
                raise KeyProblem(key, "uses the weather. Give a weather file as 'site.weather'.")
        for name, component in self.enabled.items():
            land = getattr(component, "land", None)
            if land and land not in self.limits.area:
                raise KeyProblem(
                    f"components.{name}.land", f"is not under 'limits.area'. {suggest(land, self.limits.area)}"
                )
            if component.needs_weather and self.site.weather is None:
                raise KeyProblem(f"components.{name}", "needs the weather. Give a weather file as 'site.weather'.")
        return self

    @model_validator(mode="after")
    def _partners_exist(self) -> Self:
        for name, spec in self.enabled.items():
            for key, partner, kind in spec.references():
                # An exchanger to a disabled tank just has no use, but nothing else can do without its partner.
                pool = self.components if spec.type == "batch" else self.enabled
                known = [other for other, candidate in pool.items() if candidate.type == kind]
                if partner not in known:
                    raise KeyProblem(
                        f"components.{name}.{key}",
                        f"no enabled {kind} is called '{partner}'. {suggest(partner, known)}",
                    )
        return self

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        parts = [(name, part) for name, spec in self.components.items() for part in spec.parts(name)]
        names = [*self.components, *(part.name for name, part in parts if part.key != "size")]
        for name, part in parts:
            if names.count(part.name) > 1:
                raise KeyProblem(f"components.{name}.{part.key}", f"the name '{part.name}' is taken. Rename it.")
        if len(set(self.carriers)) < len(self.carriers):
            raise KeyProblem("carriers", "lists a name twice. Remove one.")
        # Runs become folders, and some file systems ignore case.
        runs = [run.lower() for run in self.runs]
        for name in self.scenarios:
            if runs.count(name.lower()) > 1:
                raise KeyProblem(f"scenarios.{name}", f"this name is taken; '{BASE_RUN}' always is. Rename it.")
        return self

    @model_validator(mode="after")
    def _suits_network(self) -> Self:
        if self.heat.recovery != "network":
            return self
        if self.analyses.one_design:
            raise KeyProblem("analyses.one_design", "cannot size an exchanger network. Use 'regret' instead.")
        for name, spec in self.enabled.items():
            streams = (stream for task in getattr(spec, "tasks", {}).values() for stream in task.streams.values())
            if getattr(spec, "exchangers", None) or any(stream.per_tonne for stream in streams):
                remedy = "Give its streams fixed loads and no 'exchangers', or choose another 'heat.recovery'."
                raise KeyProblem(f"components.{name}", f"has flows that a network cannot be sized for. {remedy}")
        return self

    @model_validator(mode="after")
    def _rate_is_given(self) -> Self:
        sizes = [part.size for name, spec in self.enabled.items() for part in spec.parts(name)]
        invests = self.heat.exchanger_cost or any(size.lifetime and size.capex is not None for size in sizes)
        if self.economics.discount_rate is None and (invests or self.economics.horizon):
            raise KeyProblem("economics.discount_rate", "is missing. Give it, for example 0.05.")
        return self
