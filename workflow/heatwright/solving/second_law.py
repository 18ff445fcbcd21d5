"""The audit of the heat cascade: in every step and zone, all heat flows downhill, checked at every temperature."""

from collections import defaultdict

import numpy as np

from heatwright.model.books import Books, tolerance
from heatwright.model.heat import shortage_names
from heatwright.physics.streams import cascade_rows, shifted_ranges


def check_second_law(plant: Books, books: list[Books], unmet: dict[str | None, np.ndarray]) -> None:
    by_zone = defaultdict(list)
    for entry in (entry for own in books for entry in own.streams):
        by_zone[entry[0].zone].append(entry)
    for zone, entries in by_zone.items():
        _, shares = cascade_rows(*shifted_ranges([stream for stream, _, _ in entries]))
        lacking, left_over = (unmet.get(name, 0.0) for name in shortage_names(str(zone)))
        passing = np.zeros((len(shares), len(plant.timeline))) + lacking
        for (stream, load, offered), above in zip(entries, shares.T, strict=True):
            if not stream.optional:
                passing += stream.sign * np.outer(above, load)
            elif stream.is_hot:
                passing += np.minimum(np.outer(above, offered), load)
            else:
                passing -= np.maximum(load - np.outer(1 - above, offered), 0.0)
        allowed = tolerance(np.sum([load for _, load, _ in entries], axis=0))
        uphill, imbalance = -passing.min(axis=0), np.abs(passing[-1] + left_over)
        plant.require(f"the second law in the zone {zone}", uphill <= allowed, uphill)
        plant.require(f"the heat balance of the zone {zone}", imbalance <= allowed, imbalance)
