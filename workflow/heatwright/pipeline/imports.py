"""Makes the start of a process cheaper."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """For imports, whose objects all live on: searching them for garbage takes an eighth of their time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()


def load_fluids_coarsely() -> None:
    """CoolProp takes seconds to load its finest saturation curves, which a check can do without. It says so aloud."""
    switch, stdout = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", os.dup(1)
    os.environ[switch] = "1"
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            import_module("CoolProp.CoolProp").FluidsList()
        finally:
            os.dup2(stdout, 1)
            os.close(stdout)
            del os.environ[switch]
