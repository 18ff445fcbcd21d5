"""Limits on input files, far above real use, so that a wrong or hostile file is refused before it fills the memory."""

from pathlib import Path

from heatwright.errors import InputError, suggest

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 1_100_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000

_REMEDY = "Export only the columns and the years that the study needs."


def check_shape(rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"the table has more than the limit of {MAX_ROWS:,} rows", _REMEDY)
    if cells > MAX_CELLS:
        raise InputError(f"the table spans more than the limit of {MAX_CELLS:,} cells", _REMEDY)


def check_width(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"the table has more than the limit of {MAX_COLUMNS:,} columns", _REMEDY)


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"the file unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB", _REMEDY)


def read_bytes(path: Path) -> bytes:
    try:
        if not path.exists():
            neighbours = sorted(entry.name for entry in path.parent.iterdir()) if path.parent.is_dir() else []
            raise InputError("no such file", suggest(path.name, neighbours, 8) if neighbours else "Check the path.")
        if not path.is_file():
            raise InputError("this is not a regular file", "Give the path of a file.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB", _REMEDY)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", "Check the path and its permissions.") from None
    if not data.strip():
        raise InputError("the file is empty", "Export it again.")
    return data
