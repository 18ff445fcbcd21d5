"""Makes the start of a process cheaper."""

import os
from importlib import import_module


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
