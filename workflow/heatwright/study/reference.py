"""The study reference and the JSON Schema for editors, both made from the schema's classes.

`python -m heatwright.study.reference docs` writes them.
"""

import inspect
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic.fields import FieldInfo

from heatwright.study.components import COMPONENT_TYPES
from heatwright.study.fields import Spec, Unit, Varies, Varying
from heatwright.study.schema import Study

_INTRODUCTION = """# Study reference

Every key of a study file, made from the schema by `python -m heatwright.study.reference docs`. [The study
file](study.md) explains the grammar. A unit here is an example: any unit that measures the same thing will do, and
`size` stands for the unit of the component's size. Editors can use
[study.schema.json](study.schema.json).
"""


def _inside(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _inside(argument)


def _marks(field: FieldInfo) -> list[Any]:
    return [*field.metadata, *_inside(field.annotation)]


def _children(field: FieldInfo) -> list[type[Spec]]:
    return [mark for mark in _marks(field) if inspect.isclass(mark) and issubclass(mark, Spec)]


def _title(spec: type[Spec]) -> str:
    return next((f"type: {name}" for name, own in COMPONENT_TYPES.items() if own is spec), spec.__name__)


def _link(spec: type[Spec]) -> str:
    return f"[{_title(spec)}](#{_title(spec).lower().replace(': ', '-')})"


def _kind(name: str, field: FieldInfo) -> str:
    if name == "components":
        return ", ".join(map(_link, COMPONENT_TYPES.values()))
    words = [_link(child) for child in _children(field)]
    for mark in _marks(field):
        if isinstance(mark, Unit | Varies):
            unit = mark.unit.replace("money", "EUR").replace("degC", "°C") or "number"
            more = "" if isinstance(mark, Unit) else ", by year or a series" if mark.series else ", or by year"
            words.append(unit + more)
        elif isinstance(mark, str):
            words.append(f"`{mark}`")
    return "; ".join(dict.fromkeys(words))


def _default(field: FieldInfo) -> str:
    default = field.default.constant if isinstance(field.default, Varying) else field.default
    if field.is_required():
        return "required"
    if isinstance(default, bool | str):
        return f"`{str(default).lower() if isinstance(default, bool) else default}`" if default != "" else ""
    return f"{default:.4g}" if isinstance(default, int | float) else ""


def _sections() -> list[type[Spec]]:
    found: list[type[Spec]] = [Study]
    for spec in found:
        for name, field in spec.model_fields.items():
            children = COMPONENT_TYPES.values() if spec is Study and name == "components" else _children(field)
            found += [child for child in children if child not in found]
    return found


def reference() -> str:
    lines = [_INTRODUCTION]
    for spec in _sections():
        lines += [
            f"## {_title(spec)}\n",
            f"{inspect.getdoc(spec)}\n",
            "| Key | Value | Default | Meaning |",
            "|---|---|---|---|",
        ]
        for name, field in spec.model_fields.items():
            if name != "type":
                meaning = " ".join((field.description or "").split())
                lines.append(f"| `{name}` | {_kind(name, field)} | {_default(field)} | {meaning} |")
        lines.append("")
    return "\n".join(lines)


def _loosened(schema: Any) -> Any:
    """Only keys and choices are kept, since the validators also take shorthands, like a path for `{file: path}`."""
    if isinstance(schema, list):
        return [_loosened(entry) for entry in schema]
    if not isinstance(schema, dict):
        return schema
    named = {
        key: {name: _loosened(own) for name, own in schema[key].items()}
        for key in ("properties", "$defs")
        if key in schema
    }
    nested = ("$ref", "additionalProperties", "anyOf", "const", "description", "enum", "items")
    return named | {key: _loosened(schema[key]) for key in nested if key in schema}


def json_schema() -> dict[str, Any]:
    schema = _loosened(Study.model_json_schema())
    for name, spec in COMPONENT_TYPES.items():
        own = _loosened(spec.model_json_schema())
        schema["$defs"] |= own.pop("$defs", {}) | {f"type_{name}": own}
    schema["properties"]["components"]["additionalProperties"] = {
        "properties": {"type": {"enum": list(COMPONENT_TYPES)}},
        "allOf": [
            {"if": {"properties": {"type": {"const": name}}}, "then": {"$ref": f"#/$defs/type_{name}"}}
            for name in COMPONENT_TYPES
        ],
    }
    schema["$defs"]["Sweep"]["additionalProperties"] = True
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    (folder / "reference.md").write_text(reference(), encoding="utf-8")
    (folder / "study.schema.json").write_text(json.dumps(json_schema(), indent=1) + "\n", encoding="utf-8")
