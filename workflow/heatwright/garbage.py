"""Pauses Python's search for cycles of garbage, where it would find none."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For reading rows: searching them again and again makes long files disproportionately slow."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@contextmanager
def never_collected() -> Iterator[None]:
    """For imports, whose objects all live on: searching them takes an eighth of their time."""
    with collector_paused():
        try:
            yield
        finally:
            gc.freeze()
