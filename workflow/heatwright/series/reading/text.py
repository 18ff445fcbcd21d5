"""Bytes to text, and delimited text to cells."""

import codecs
import csv
import io
import re
from collections import Counter
from html.parser import HTMLParser

from heatwright.errors import InputError
from heatwright.series.reading.grid import Cell, Grid
from heatwright.series.reading.limits import check_shape

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_SAMPLE_CHARACTERS = 200_000
_ONE_NUMBER = re.compile(r"[-+−]?\d[\d.]*(\s\d{3})*(,\d+)?([eE][-+]?\d+)?")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be inferred."""
    encoding = encoding or next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    try:
        text, notes = (data.decode(encoding), []) if encoding else _decode_unmarked(data)
    except (UnicodeError, LookupError):
        raise InputError(f"this is not {encoding or 'readable'} text", "Save it as UTF-8, or set 'encoding'.") from None
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4000])) > 20:
        raise InputError("this is not a table", "Give a CSV, Excel, Parquet or JSON file, unpacked.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\0", "").replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a"), notes


def _decode_unmarked(data: bytes) -> tuple[str, list[str]]:
    for name, high_bytes in (("utf-16-le", data[1:400:2]), ("utf-16-be", data[0:400:2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return data.decode(name), [f"Read the text as {name}."]
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        text = data.decode("utf-8", "surrogateescape")
    if re.search("[\udc80-\udcff]{3}", text):  # whole words outside ASCII, so not a Western code page
        from charset_normalizer import from_bytes

        if match := from_bytes(data[:_SAMPLE_CHARACTERS]).best():
            return data.decode(match.encoding, "replace"), [_encoding_note(match.encoding)]
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return text.translate(western), [_encoding_note("cp1252")]


def _encoding_note(encoding: str) -> str:
    return f"The text is not UTF-8, and was read as {encoding}. Set 'encoding' if names look wrong."


def delimited_grid(text: str) -> Grid:
    check_shape(text.count("\n"), 0)
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS])
    check_shape(0, text.count(separator or "\n"))
    if separator in _SEPARATORS:
        rows, lines = _split_quoted(text, separator)
    else:
        rows = [[*line.split()] if separator else [line.strip().strip('"')] for line in text.split("\n")]
        lines = list(range(1, len(rows) + 1))
    notes = [f"Fields are separated by {_SEPARATORS.get(separator, 'spaces')}."] if separator not in ("", ",") else []
    return Grid(rows, lines, separator=separator, notes=notes)


def _separator(sample: str) -> str:
    """The separator, or "" for a single column. Commas come late, since they are also decimal marks."""
    lines = [line for line in re.sub(r'"[^"]*"', "text", sample).split("\n") if line.strip()][:300]
    if _is_one_column_of_numbers(lines):
        return ""
    scores = {}
    for separator in _SEPARATORS:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        scores[separator] = max(counts.values(), default=0)
    spaced = sum(len(re.findall(r"(?<!\S)[-+]?\d\S*", line)) > 1 for line in lines)
    if spaced > len(lines) / 2 and max(scores.values()) < spaced / 2:
        return " "
    enough = max(0.6 * max(scores.values()), 0.2 * len(lines), 1)
    return next((separator for separator, score in scores.items() if score >= enough), "")


def _is_one_column_of_numbers(lines: list[str]) -> bool:
    """Whether lines such as "12,5" are one number each, rather than two fields."""
    numeric = [index for index, line in enumerate(lines) if "\t" not in line and _ONE_NUMBER.fullmatch(line.strip())]
    if len(numeric) <= len(lines) / 2:
        return False
    if numeric[0] > 0:
        return "," not in lines[numeric[0] - 1] or any("," not in lines[index] for index in numeric)
    firsts = [lines[index].split(",")[0].strip() for index in numeric]
    return not any(firsts == [str(start + count) for count in range(len(firsts))] for start in (0, 1))


def _split_quoted(text: str, separator: str, strict: bool = False) -> tuple[list[list[Cell]], list[int]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    rows: list[list[Cell]] = []
    lines = [1]
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            lines.append(reader.line_num + 1)
    except csv.Error:
        raise InputError("a quote is not closed", 'Close or remove the ".', [f"line {lines[-1]}"]) from None
    if not strict and reader.line_num > len(rows):  # a cell spans lines: make sure that it swallowed no rows
        return _split_quoted(text, separator, strict=True)
    return rows, lines[:-1]


class _HtmlCells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self.in_cell = self.in_cell and tag not in ("td", "th", "tr")

    def handle_data(self, data: str) -> None:
        if self.in_cell and self.rows[-1]:
            self.rows[-1][-1] += data


def html_grid(text: str) -> Grid:
    """Some portals serve a web page's table under the name of a workbook."""
    check_shape(text.count("<tr"), text.count("<td"))
    parser = _HtmlCells()
    parser.feed(text)
    if not parser.rows:
        raise InputError("this is a web page or XML, with no table", "Export the data as CSV or Excel.")
    rows: list[list[Cell]] = [[cell.strip() for cell in row] for row in parser.rows]
    return Grid(rows, list(range(1, len(rows) + 1)), counted="row")
