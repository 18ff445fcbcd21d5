"""The streams of a process, from its table and from the study file, as one frame."""

import pandas as pd

from heatwright.series.streams import StreamTable, read_streams
from heatwright.study.components.thermal import Process


def load_streams(spec: Process) -> StreamTable:
    """Names are made unique, since they name the rows of the results."""
    written = pd.DataFrame(
        {
            "name": name,
            **stream.model_dump(include={"t_supply", "t_target", "dt_contribution", "htc", "optional"}),
            "heat_kw": stream.heat_kw,
            "kind": stream.known_kind,
            "zone": stream.zone or "",
            "schedule": stream.schedule or "",
        }
        for name, stream in spec.streams.items()
    )
    table = spec.table and read_streams(
        spec.table.file, spec.table.sheet, encoding=spec.table.encoding, decimal=spec.table.decimal
    )
    rows = pd.concat(
        [frame for frame in (table.rows if table else written[:0], written) if len(frame)], ignore_index=True
    )
    repeat = rows.groupby("name").cumcount()
    rows["name"] = rows["name"].where(repeat == 0, rows["name"] + " #" + (repeat + 1).astype(str))
    return StreamTable(rows.astype({"dt_contribution": float, "htc": float}), table.notes if table else ())
