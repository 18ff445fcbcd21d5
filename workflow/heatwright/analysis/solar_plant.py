"""The solar field, the store and the streams of a study, as solar targeting and the forecast see them."""

from dataclasses import dataclass

import pandas as pd

from heatwright.errors import located
from heatwright.model.heat import in_process_zone, process_streams, stream_of, utility_zones, zones_of
from heatwright.model.sunlight import curve_of
from heatwright.physics.collectors import effective_irradiance
from heatwright.physics.solar import plane_irradiance
from heatwright.physics.streams import Stream
from heatwright.series.inputs import Inputs
from heatwright.study.components.solar import Collector
from heatwright.study.components.thermal import HotWaterStore, Process
from heatwright.study.fields import Varying
from heatwright.study.schema import Study
from heatwright.study.solar_parts import on_the_streams


@dataclass(frozen=True)
class SolarPlant:
    """`streams` are those of the zones that both the field and the store reach, each scaled by one of `schedules`."""

    study: Study
    collector_name: str
    collector: Collector
    store_name: str
    store: HotWaterStore | None
    streams: list[Stream]
    schedules: list[Varying]

    @property
    def collected(self) -> Stream:
        return stream_of(self.study, "heat", self.collector.t_outlet, self.collector.t_inlet, "hot", self.collector)

    @property
    def delivered(self) -> Stream:
        """The stream that heats the process at any hour: the store's, or else the field's."""
        store = self.store
        return stream_of(self.study, "discharge", store.t_hot, store.t_cold, "hot", store) if store else self.collected

    def light(self, weather: pd.DataFrame, step_hours: float, latitude: float, longitude: float) -> pd.Series:
        """The effective irradiance on the collectors, in W/m²."""
        spec = self.collector
        azimuth = spec.azimuth_at(latitude)
        plane = plane_irradiance(weather, step_hours, latitude, longitude, spec.tilt, azimuth, spec.albedo)
        return effective_irradiance(plane, spec.tilt, curve_of(spec))


def solar_plant(
    study: Study, inputs: Inputs, collector: str | None, store: str | None, key_prefix: str
) -> SolarPlant | None:
    """None if no collector meets a process stream."""
    with located(study.path):
        collector_name, field = on_the_streams(study, Collector, collector, f"{key_prefix}collector")
        store_name, tank = on_the_streams(study, HotWaterStore, store, f"{key_prefix}store")
        if field is None:
            return None
        zones = zones_of(study, inputs)
        reached = set(zones).intersection(*(utility_zones(study, zones, part.zone) for part in (field, tank) if part))
    processes = [name for name, spec in study.enabled.items() if isinstance(spec, Process)]
    placed = [(in_process_zone(study, s), scale) for p in processes for s, scale in process_streams(study, inputs, p)]
    pairs = [(stream, scale) for stream, scale in placed if stream.zone in reached]
    streams, schedules = [stream for stream, _ in pairs], [scale for _, scale in pairs]
    return SolarPlant(study, collector_name, field, store_name, tank, streams, schedules) if pairs else None
