"""The study reference and the JSON Schema for editors, both made from the schema's classes.

`python -m heatwright.study.reference docs` writes them.
"""

import inspect
import json
import sys
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from heatwright.study.components import COMPONENT_TYPES, Component
from heatwright.study.fields import Meaning, Spec, Unit, Varies, Varying
from heatwright.study.schema import Study

_INTRODUCTION = """# Study reference

Every key of a study file, made from the schema by `python -m heatwright.study.reference docs`. [The study
file](study.md) explains the grammar. A unit here is an example: any unit that measures the same thing will do, and
`size` stands for the unit of the component's size. `{a: b}` is a mapping, and `[a]` a list.
"""


_WORDS = {
    bool: "true or false",
    int: "whole number",
    float: "number",
    str: "text",
    date: "date",
    datetime: "date and time",
    Path: "path",
    Any: "value",
}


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


def _quantity(mark: Unit | Varies) -> str:
    unit = mark.unit.replace("money", "EUR").replace("degC", "°C") or "number"
    return unit + ("" if isinstance(mark, Unit) else ", by year or a series" if mark.series else ", or by year")


def _described(annotation: Any, marks: Iterable[Any] = ()) -> str:
    """A type in the words of a study file. The `marks` of an `Annotated` type say more than the type itself."""
    for mark in marks:
        if isinstance(mark, Unit | Varies):
            return _quantity(mark)
        if isinstance(mark, Meaning):
            return mark.words
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _described(arguments[0], arguments[1:])
    if origin is Literal:
        return " or ".join(f"`{choice}`" for choice in arguments)
    parts = [_described(argument) for argument in arguments if argument not in (NoneType, ...)]
    if origin is dict:
        return f"{{{parts[0]}: {parts[1]}}}"
    if origin is tuple:
        return f"\\[{', '.join(parts)}\\]"
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(parts))
    if annotation is Component:
        return " or ".join(map(_link, COMPONENT_TYPES.values()))
    return _WORDS.get(annotation) or _link(annotation)


def _default(field: FieldInfo) -> str:
    default = field.default.constant if isinstance(field.default, Varying) else field.default
    if field.is_required():
        return "required"
    if isinstance(default, bool | str):
        return f"`{str(default).lower() if isinstance(default, bool) else default}`" if default != "" else ""
    if isinstance(default, tuple):
        return ", ".join(f"`{entry}`" if isinstance(entry, str) else f"{entry:g}" for entry in default)
    if not isinstance(default, int | float):
        return ""
    return f"{60 * default:g} min" if Unit("h") in _marks(field) and 0 < default < 1 else f"{default:.4g}"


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
                meaning = " ".join((field.description or "").split()).replace("|", "\\|")
                value = _described(field.annotation, field.metadata)
                lines.append(f"| `{name}` | {value} | {_default(field)} | {meaning} |")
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
