"""A run's parameters, step by step: what both the model and its audit start from."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from heatwright.model.heat import zones_of
from heatwright.physics.finance import annuity, discount_factors
from heatwright.series.inputs import Inputs, yearly_factors
from heatwright.series.timeline import Timeline
from heatwright.study.components.base import Component
from heatwright.study.components.hub import Store
from heatwright.study.fields import Varying
from heatwright.study.schema import Study


@dataclass(frozen=True)
class Context:
    study: Study
    inputs: Inputs
    timeline: Timeline
    unbuilt: frozenset[str] = frozenset()
    """Parts that a fixed design is known not to have, and whose operation need not be modelled."""
    _reduced: dict[str, np.ndarray] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, study: Study, inputs: Inputs, one_year: Timeline) -> "Context":
        economics, campaign = study.economics, study.time.campaign
        discount = discount_factors(economics.discount_rate or 0.0, len(study.years)) if economics.horizon else [1.0]
        repeats = campaign.operating_hours / campaign.length if campaign else 1.0
        return cls(study, inputs, one_year.over(study.years, tuple(discount), repeats))

    @cached_property
    def zones(self) -> list[str]:
        return zones_of(self.study, self.inputs)

    @cached_property
    def operating(self) -> dict[str, Component]:
        """The components whose operation is modelled. An unbuilt store would keep alike steps from being merged."""
        specs = self.study.enabled
        stores = {
            name for name, spec in specs.items() if isinstance(spec, Store) and self.study.heat.recovery != "network"
        }
        return {name: spec for name, spec in specs.items() if name not in stores & self.unbuilt}

    def by_year(self, varying: Varying) -> np.ndarray:
        return np.array([varying.in_year(year) for year in self.timeline.years])

    def by_step(self, varying: Varying) -> np.ndarray:
        if varying.series is None:
            return self.by_year(varying)[self.timeline.year_index]
        if varying.series not in self._reduced:
            one_year = self.timeline.reduce(self.inputs.series[varying.series].values)
            factors = yearly_factors(self.study, self.inputs, varying.series)
            self._reduced[varying.series] = np.outer(factors, one_year).ravel()
        return self._reduced[varying.series]

    def from_weather(self, values: np.ndarray) -> np.ndarray:
        """Values computed on the weather's own steps, by step of the model."""
        return self.timeline.each_year(self.timeline.reduce(self.inputs.from_weather_steps(values)))

    def annuity(self, lifetime: float | None) -> float:
        return annuity(self.study.economics.discount_rate or 0.0, lifetime) if lifetime else 0.0
