"""Which usual technology each component is, so that it has the same colour in every study.

A study does not say that a converter is a chiller, so this goes by types, carriers and names.
Only colours depend on it.
"""

import re
from typing import Any

Spec = dict[str, Any]

_BY_TYPE = {
    "demand": "demand",
    "process": "demand",
    "batch": "demand",
    "boiler": "boiler",
    "pv": "pv",
    "collector": "solar heat",
    "tank_collector": "solar heat",
    "concentrating_pvt": "solar heat",
    "hot_water_store": "heat store",
    "mixed_tank": "heat store",
}
_PUMPS = ("heat_pump", "vapour_cycle")
_POWER = re.compile("ele[ck]tri|power|strom|^el$", re.IGNORECASE)
_COLD = re.compile("cold|cool|chill|refrig|kälte|(^|[ _-])ice", re.IGNORECASE)
_HEAT = re.compile("heat|hot|warm|wärme|steam|dampf", re.IGNORECASE)


def _is(kind: re.Pattern[str], name: object) -> bool:
    return isinstance(name, str) and bool(kind.search(name))


def _converter(name: str, spec: Spec, fuels: set[str]) -> str:
    output, efficiency = spec.get("output"), spec.get("efficiency")
    if not _is(_POWER, spec.get("input")):
        if spec.get("input") not in fuels:
            return ""
        return "chp" if _is(_POWER, output) or "chp" in name.lower() else "boiler"
    if _is(_COLD, output):
        return "chiller"
    if "pump" in name.lower() or (isinstance(efficiency, int | float) and efficiency > 1):
        return "heat pump"
    return "electric boiler" if _is(_HEAT, output) else ""


def _technology(name: str, spec: Spec, fuels: set[str]) -> str:
    kind, carrier = spec.get("type", ""), spec.get("carrier")
    if kind in _PUMPS:
        return "chiller" if _is(_COLD, name) else "heat pump"
    if kind == "converter":
        return _converter(name, spec, fuels)
    if kind == "market":
        return "grid" if _is(_POWER, carrier) else "fuel"
    if kind == "source":
        return "pv" if _is(_POWER, carrier) and "wind" not in name.lower() else ""
    if kind == "storage":
        stores = {"battery": _POWER, "cold store": _COLD, "heat store": _HEAT}
        return next((store for store, held in stores.items() if _is(held, carrier)), "")
    return _BY_TYPE.get(kind, "")


def technologies(components: dict[str, Spec]) -> dict[str, str]:
    """From the components as a study writes them. A component that is none of the usual ones gets an empty text."""
    fuels = {spec.get("carrier", "") for spec in components.values() if spec.get("type") == "market"}
    return {name: _technology(name, spec, fuels) for name, spec in components.items()}
