"""A study that solves at once, with awkward names, for the scripts that try the workflow rather than the model."""

from pathlib import Path

import yaml

NAME = "Werk Süd-2"
LOAD_FILE = "-load {x} 'a' \"b\" $(touch injected) ü.csv"


def write_study(folder: Path) -> Path:
    hours = "".join(f"2021-01-01T{hour:02}:00:00Z,{2 + hour % 5}\n" for hour in range(24))
    (folder / LOAD_FILE).write_text(f"time,heat\n{hours}")
    size = {"capex": "200 EUR/kW", "lifetime": 10}
    study = {
        "format": 1,
        "name": NAME,
        "description": "{wildcards.study} $(touch injected)",
        "time": {"year": 2021, "campaign": {"length": "24 h"}},
        "economics": {"discount_rate": 0},
        "series": {"load": {"file": LOAD_FILE, "unit": "kW"}},
        "carriers": ["gas", "heat"],
        "components": {
            "gas": {"type": "market", "carrier": "gas", "buy": "50 EUR/MWh", "co2": "0.2 t/MWh"},
            "Kessel groß": {"type": "converter", "input": "gas", "output": "heat", "efficiency": 0.9, "size": size},
            "load": {"type": "demand", "carrier": "heat", "load": "load"},
        },
        "scenarios": {"teures Gas ü": {"components.gas.buy": "90 EUR/MWh"}},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    return folder / "study.yaml"
