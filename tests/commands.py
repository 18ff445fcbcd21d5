"""A tiny study on disk, and the commands run on it as a user runs them."""

import subprocess
import sys

import yaml

from plants import converter, costing, demand, document, market

LOAD_FILE = "-load {x} 'a' \"b\" $(touch injected) ü.csv"
PLANT = document(
    {
        "gas": market("gas", "1 EUR/kWh", co2="1 t/kWh"),
        "boiler": converter("gas", "heat", size=costing("2 EUR/kW", max="9 kW")),
        "load": demand("heat", "load"),
    },
    hours=24,
    series={"load": {"file": LOAD_FILE, "unit": "kW"}},
    scenarios={"dear gas": {"components.gas.buy": "2 EUR/kWh"}, "too_small": {"components.boiler.size.max": "1 kW"}},
)


def load_table(load):
    return "time,heat\n" + "".join(f"2021-01-01T{hour:02}:00:00Z,{load}\n" for hour in range(24))


def write(folder, load=3, **changes):
    """At a load of 3 kW, `base` costs 78 and `dear gas` 150."""
    (folder / LOAD_FILE).write_text(load_table(load))
    (folder / "study.yaml").write_text(yaml.safe_dump(PLANT | changes, sort_keys=False))


def command(folder, *arguments, module="heatwright", **options):
    done = subprocess.run(
        [sys.executable, "-m", module, *arguments], cwd=folder, capture_output=True, text=True, check=False, **options
    )
    return done.returncode, done.stdout + done.stderr
