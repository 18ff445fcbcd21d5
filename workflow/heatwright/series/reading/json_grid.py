"""The largest table inside a JSON document, with the values around it as its description."""

import json
from collections.abc import Iterator
from typing import Any

from heatwright.errors import InputError
from heatwright.series.reading.grid import Cell, Grid, as_cell
from heatwright.series.reading.limits import check_shape

Columns = dict[str, list[Any]]
_DEPTH = 8


def json_grid(text: str) -> Grid:
    check_shape(0, text.count(","))
    document = _parsed(text)
    columns = max(_tables(document, _DEPTH), key=_count_values, default={})
    if not _count_values(columns):
        raise InputError("the JSON holds no table", "Give a list of records, or lists of equal length.")
    header: list[Cell] = list(columns)
    rows = [header, *([as_cell(value) for value in row] for row in zip(*columns.values(), strict=True))]
    about = [_describe(path, value) for path, value in _scalars(document, ())]
    return Grid(rows, list(range(len(rows))), counted="record", separator=",", named=True, about=about)


def _parsed(text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return json.loads("[" + ",".join(line for line in text.split("\n") if line.strip()) + "]")
    except json.JSONDecodeError as error:
        raise InputError(f"invalid JSON ({error.msg})", "Download it again.", [f"line {error.lineno}"]) from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply or has a huge number", "Give a plain table.") from None


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _is_keyed_by_time(node: Any) -> bool:
    return isinstance(node, dict) and bool(node) and all(key[:1].isdigit() for key in node)


def _count_values(columns: Columns) -> int:
    return sum(value is not None and _is_scalar(value) for column in columns.values() for value in column)


def _tables(node: Any, depth: int) -> Iterator[Columns]:
    if depth == 0 or _is_scalar(node) or not node:
        return
    if isinstance(node, list):
        yield _from_records(node)
    elif _is_keyed_by_time(node):
        yield _from_records(list(node.values())) | {"time": list(node)}
    else:
        lists = {key: value for key, value in node.items() if isinstance(value, list) and all(map(_is_scalar, value))}
        if len(long := {key: len(value) for key, value in lists.items() if len(value) > 4}) > len(set(long.values())):
            lists = {key: lists[key] for key in long}
        if len({len(value) for value in lists.values()}) == 1:
            yield lists
        elif len(long) > 1:
            sizes = ", ".join(f"{key} has {size}" for key, size in long.items())
            raise InputError(f"the lists differ in length: {sizes}", "Download the file again.")
        elif lists:
            longest = max(map(len, lists.values()))
            yield {key: value for key, value in lists.items() if len(value) == longest}
        if all(map(_is_keyed_by_time, node.values())):
            times = list(dict.fromkeys(time for column in node.values() for time in column))
            check_shape(len(times), len(times) * len(node))
            yield {"time": times} | {key: [column.get(time) for time in times] for key, column in node.items()}
        for key, child in node.items():
            if key not in lists:
                yield from _tables(child, depth - 1)


def _from_records(items: list[Any]) -> Columns:
    records = [_flat(item) for item in items]
    names = dict.fromkeys(name for record in records for name in record)
    check_shape(len(records), len(records) * len(names))
    return {name: [record.get(name) for record in records] for name in names}


def _flat(item: Any) -> dict[str, Any]:
    if isinstance(item, list):
        return {f"column {index + 1}": value for index, value in enumerate(item)}
    if not isinstance(item, dict):
        return {"value": item}
    flat = {key: value for key, value in item.items() if not isinstance(value, dict)}
    for key, inner in item.items():
        if isinstance(inner, dict):
            flat |= {f"{key}.{name}": value for name, value in inner.items()}
    return flat


def _scalars(node: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(node, dict) and len(path) < _DEPTH and not _is_keyed_by_time(node):
        for key, child in node.items():
            yield from _scalars(child, (*path, key))
    elif path[-1:] == ("coordinates",) and isinstance(node, list):  # GeoJSON
        yield from zip([("longitude",), ("latitude",), ("elevation",)], node, strict=False)
    elif path and _is_scalar(node):
        yield path, node


def _describe(path: tuple[str, ...], value: Any) -> str:
    """A line as it would stand above a CSV table, so that both are searched alike."""
    if len(path) > 1 and path[-2].lower().endswith("units"):
        return f"{path[-1]}: ({value})"
    if len(path) > 2 and path[-1].lower() in ("unit", "units"):
        return f"{path[-2]}: ({value})"
    return f"{path[-1]}: {value}"
