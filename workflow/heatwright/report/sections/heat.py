"""Heat at its temperatures: the process's pinch targets, and how each scenario's equipment fits the process."""

from collections.abc import Iterator
from dataclasses import asdict

import pandas as pd

from heatwright.physics import pinch
from heatwright.physics.streams import Stream
from heatwright.physics.total_site import by_zone, site_profiles
from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures import pinch as figures
from heatwright.report.folder import StudyResults
from heatwright.report.stream_loads import StreamLoads, stream_loads
from heatwright.report.wording import listed, number, quoted, sentences

TITLE = "Heat integration"
_MOST_OVERLAID = 4
_POOLED = "all zones pooled"


def _targets(run: str, by_loads: dict[str, list[Stream]]) -> Table:
    rows = []
    for loads, streams in by_loads.items():
        zones = by_zone(streams)
        groups = zones | {_POOLED: streams} if len(zones) > 1 else {"": streams}
        rows += [{"loads": loads, "zone": zone, **asdict(pinch.targets(own))} for zone, own in groups.items()]
    frame = pd.DataFrame(rows)
    frame["pinch"] = [", ".join(map(number, pinches)) or "none" for pinches in frame["inner_pinch_shifted_c"]]
    headers = {
        "loads": "Loads",
        "zone": "Zone",
        "hot_utility_kw": "Least heating (kW)",
        "cold_utility_kw": "Least cooling (kW)",
        "recovery_kw": "Most recovery (kW)",
        "pinch": "Pinch, shifted (°C)",
    }
    return Table.of(f"The pinch targets of {quoted(run)}, without heat pumps.", frame, headers)


def _process(run: str, loads: StreamLoads, has_matches: bool) -> Iterator[Block]:
    streams, mean = loads.busiest_process(), loads.mean_process()
    text = "The targets and the process's own curves are for the step with the highest loads."
    if mean:
        text = "The streams flow at different times, so the curves show their mean loads over the hours in which any "
        text += "flows."
        if len({stream.kind for stream in mean}) > 1:
            text += " To recover heat between streams that do not flow together takes a store."
    left_out = "Optional streams are left out." if loads.rows["optional"].any() else ""
    yield Paragraph(
        sentences(text, left_out, "The loads are what the schedule's matches leave." if has_matches else "")
    )
    yield _targets(run, {"mean": mean, "busiest step": streams} if mean else {"": streams})
    streams = mean or streams
    has_zones = len(by_zone(streams)) > 1
    which = quoted(run) + (f" ({_POOLED})" if has_zones else "")
    if len({stream.kind for stream in streams}) > 1:
        caption = f"The process streams of {which}. Where the curves overlap, heat can be recovered."
        yield Chart(f"composite_{run}", caption, pinch.composite_curves(streams), figures.composite_curves)
    caption = f"What the process of {which} needs above the pinch, and has left below it, at each temperature."
    yield Chart(f"grand_composite_{run}", caption, pinch.grand_composite_curve(streams), figures.grand_composite_curve)
    if has_zones:
        caption = f"What the zones of {quoted(run)} have left after their own recovery."
        yield Chart(f"site_profiles_{run}", caption, site_profiles(streams), figures.site_profiles)


def _signature(streams: list[Stream]) -> tuple:
    return tuple(sorted((s.shifted_low, s.shifted_high, s.kind, float(f"{s.heat_kw:.4g}")) for s in streams))


def _overlay(process: list[Stream], utilities: dict[str, list[Stream]]) -> pd.DataFrame:
    """Each curve is named by its runs, in quotes, so that none can be taken for the process."""
    both = {name: pinch.integrated_curves(process, own) for name, own in utilities.items()}
    hottest = max(both.values(), key=lambda curves: curves["shifted_c"].max())
    theirs = [curves[curves["curve"] != "process"].assign(curve=name) for name, curves in both.items()]
    return pd.concat([hottest[hottest["curve"] == "process"], *theirs], ignore_index=True)


def _integrated(loads: dict[str, StreamLoads]) -> Iterator[Chart]:
    """Runs with the same process share a figure, and those that also have the same utilities share a curve."""
    sides = {run: own.at_full_load() for run, own in loads.items()}
    families: dict[tuple, dict[tuple, list[str]]] = {}
    for run, (process, others) in sides.items():
        families.setdefault(_signature(process), {}).setdefault(_signature(others), []).append(run)
    for family in (list(alike.values()) for alike in families.values()):
        for first in range(0, len(family), _MOST_OVERLAID):
            shown = family[first : first + _MOST_OVERLAID]
            utilities = {listed(map(quoted, runs), 3): sides[runs[0]][1] for runs in shown}
            caption = (
                "The process against all else that gives or takes heat, as a year's heat over the process's full-load "
                "hours. The area between the process and a scenario's curve is the exergy lost in the exchangers "
                "beyond the least approach, for surroundings at 25 °C."
            )
            if any(loads[run].rows["optional"].any() for runs in shown for run in runs):
                caption += " The used part of an optional stream is drawn over that stream's whole range."
            data = _overlay(sides[shown[0][0]][0], utilities)
            yield Chart(f"integrated_{shown[0][0]}", caption, data, figures.integrated_curves)


def blocks(results: StudyResults) -> Iterator[Block]:
    loads = {run: own for run in results.solved_scenarios if (own := stream_loads(results, run))}
    if not loads:
        return
    run = results.shown_run if results.shown_run in loads else next(iter(loads))
    yield from _process(run, loads[run], not results.rows("matches", run).empty)
    yield from _integrated(loads)
