"""The errors that reach a user as a message instead of a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike


class HeatwrightError(Exception):
    """Base of every error that carries a message for the user."""

    exit_status = 1


class InputError(HeatwrightError):
    """Bad input. `place` runs from the outside in: a file, then a key or a line."""

    exit_status = 2

    def __init__(self, problem: str, remedy: str = "", place: Iterable[str | PathLike[str]] = ()) -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy
        self.place = tuple(str(part) for part in place)

    def __str__(self) -> str:
        text = ": ".join([*self.place, self.problem.rstrip(".")]) + "."
        return f"{text} {self.remedy}".rstrip()


class AuditError(HeatwrightError):
    """A result contradicts its own inputs, so it must not be used."""


def described(error: OSError, place: str = "a file") -> str:
    """A failure of the file system in words. `place` stands in where the error names no file."""
    return f"{error.filename or place}: {error.strerror or error}. Check the path and the disk."


@contextmanager
def located(*place: str | PathLike[str]) -> Iterator[None]:
    """Put `place` in front of the place of any input error raised inside."""
    try:
        yield
    except InputError as error:
        error.place = tuple(dict.fromkeys((*map(str, place), *error.place)))
        raise


def suggest(word: object, known: Iterable[object], most: int = 25) -> str:
    """A remedy for a misspelt name: the nearest known one, or else the list."""
    names = [str(name) for name in known]
    by_lower = {name.lower(): name for name in names}
    nearest = get_close_matches(str(word).lower(), by_lower, n=1)
    if nearest:
        return f"Did you mean '{by_lower[nearest[0]]}'?"
    if not names:
        return "None is defined yet."
    return f"Choose from: {', '.join(names[:most])}{', ...' if len(names) > most else '.'}"
