"""Changes to a study by dotted keys, as scenarios, sweeps and `--set` make them."""

from collections.abc import Mapping
from typing import Any

from heatwright.errors import InputError, suggest
from heatwright.study.yaml_file import parse_yaml

# Below these sections a new name is a new entry, which cannot be made one key at a time.
_NAMED_SECTIONS = ("components", "series")


def _with_value(node: Any, keys: list[str], value: Any, above: list[str]) -> Any:
    """A copy of `node` with the value set. Only the path is copied, so what a YAML alias shares stays as it is."""
    if not keys:
        return value
    name, place = keys[0], [".".join([*above, *keys])]
    if isinstance(node, list) and name.isdigit() and int(name) < len(node):
        changed = _with_value(node[int(name)], keys[1:], value, [*above, name])
        return [changed if index == int(name) else entry for index, entry in enumerate(node)]
    if node is not None and not isinstance(node, dict):
        raise InputError(f"'{'.'.join(above)}' has no key '{name}'", "Replace its whole value instead.", place)
    entries = dict(node or {})
    key = next((known for known in entries if str(known) == name), int(name) if name.isdigit() else name)
    if key not in entries and len(above) == 1 and above[0] in _NAMED_SECTIONS and (keys[1:] or value is None):
        raise InputError(f"there is no '{name}' under '{above[0]}'", suggest(name, entries), place)
    if value is None and not keys[1:] and key in entries:
        del entries[key]
    else:
        entries[key] = _with_value(entries.get(key), keys[1:], value, [*above, name])
    return entries


def overridden(document: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """`document` with each dotted key set to its value. None removes the key."""
    result = dict(document)
    for path, value in overrides.items():
        result = _with_value(result, str(path).split("."), value, [])
    return result


def parse_assignments(assignments: list[str]) -> dict[str, Any]:
    """Overrides from texts such as `economics.co2_tax=100 EUR/t`, whose values are YAML."""
    overrides = {}
    for assignment in assignments:
        path, equals, value = assignment.partition("=")
        if not equals or not path.strip():
            raise InputError(f"'{assignment}' is no assignment", "Write it like 'economics.co2_tax=100 EUR/t'.")
        if not value.strip():
            raise InputError(f"'{assignment}' has no value", "Give one, or write null to remove the key.")
        overrides[path.strip()] = parse_yaml(value)
    return overrides
