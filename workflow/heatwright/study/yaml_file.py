"""Reads YAML as people write it, and refuses what YAML would silently get wrong."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import Any

import yaml

from heatwright.errors import InputError, located

MAX_BYTES = 5_000_000
MAX_DEPTH = 40
MAX_NODES = 1_000_000

_Base: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAG = "tag:yaml.org,2002:"
# YAML 1.2's scalars: under 1.1, `no` is false, 06:30 is 390, 010 is 8 and 1e3 is text.
_SCALARS = {
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]{0,30})",
    "float": r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?",
    "null": r"~|null|Null|NULL|",
    "merge": r"<<",
}


class _Loader(_Base):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _TAG + "merge":
                if key.value in seen:
                    place = [f"line {key.start_mark.line + 1}"]
                    raise InputError(f"'{key.value}' is given twice", "Remove or rename one.", place)
                seen.add(key.value)
        return dict(super().construct_mapping(node, deep))


_Loader.yaml_implicit_resolvers = {}
for _name, _pattern in _SCALARS.items():
    _Loader.add_implicit_resolver(_TAG + _name, re.compile(f"^({_pattern})$"), None)


def _refuse_oversized(text: str) -> None:
    """Count nodes as aliases would expand them, before anything is built."""
    sizes: dict[str, int] = {}
    open_nodes: list[tuple[str | None, int]] = []
    count = 0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in open_nodes):
                raise InputError(f"the alias *{event.anchor} contains itself", "Write the values out.")
            count += sizes.get(str(event.anchor), 1)
        elif isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, count))
            count += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = open_nodes.pop()
            sizes[str(anchor)] = count - before
        else:
            count += 1
        if len(open_nodes) > MAX_DEPTH:
            raise InputError(f"is nested more than {MAX_DEPTH} levels deep", "Check the brackets.")
        if count > MAX_NODES:
            raise InputError(f"holds more than {MAX_NODES:,} values", "Use fewer aliases, and files for long series.")


def parse_yaml(text: str) -> Any:
    try:
        _refuse_oversized(text)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = [f"line {mark.line + 1}, column {mark.column + 1}"] if mark else []
        remedy = "Check the indentation (spaces, not tabs), colons, commas and brackets here and just above."
        if re.search("escape|hexa?decimal", str(error.problem)):
            remedy = "In a path, write / instead of \\, or use single quotes."
        raise InputError(f"not valid YAML: {error.problem}", remedy, place) from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}", "Save it as plain UTF-8 text.") from None


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise InputError("has a character that is not UTF-8", "Save the file as UTF-8.", [f"line {line}"]) from None


def read_yaml(path: Path) -> Any:
    with located(path):
        try:
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror})", "Check the path.") from None
        if len(content) > MAX_BYTES:
            raise InputError(f"is larger than {MAX_BYTES // 10**6} MB", "Keep long series in files of their own.")
        # Text pasted from mail or a word processor brings no-break spaces, which YAML takes for letters.
        return parse_yaml(unicodedata.normalize("NFC", _decoded(content)).replace("\xa0", " ").rstrip("\x1a"))
