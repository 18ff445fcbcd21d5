"""Units as files spell them, to the spelling of a study."""

import re
import unicodedata
from collections.abc import Iterable

CELSIUS, FAHRENHEIT = "degC", "degF"

_CURRENCIES = (
    "EUR USD GBP CHF NOK SEK DKK ISK PLN CZK HUF RON BGN RSD UAH TRY CAD AUD NZD JPY CNY KRW INR BRL MXN ZAR SGD"
)
_ENERGY = "kW MW GW Wh kWh MWh GWh kJ MJ GJ kWp MWp"
_OTHERS = "W Wp J K h s min d t kg g m m2 m3 l ct %"
_WORDS = {word.lower(): word for word in f"{_CURRENCIES} {_ENERGY} {_OTHERS}".split()} | {
    "€": "EUR",
    "euro": "EUR",
    "£": "GBP",
    "$": "USD",
    "cent": "ct",
    "hr": "h",
    "hour": "h",
    "day": "d",
    "km": "km",
    "tco2": "t",
    "kgco2": "kg",
    "gco2": "g",
    "gco2eq": "g",
    "kwel": "kW",
    "kwth": "kW",
    "mwel": "MW",
    "mwth": "MW",
    "°c": "K",
    "degc": "K",
    "m2k": "m2/K",
    "kgk": "kg/K",
}
# Only these may begin a unit that stands bare at the end of a name: a final "t" or "h" could mean anything.
_UNMISTAKABLE = {word.lower() for word in f"{_CURRENCIES} {_ENERGY}".split()} - {"try", "ron", "cad"}
_UNMISTAKABLE |= {"€", "£", "$", "ct", "°c", "degc", "°f", "degf"}
_TEMPERATURES = {
    CELSIUS: r"(°|deg|degrees?|grad)? ?(c|celsius)",
    FAHRENHEIT: r"(°|deg|degrees?)? ?(f|fahrenheit)",
    "K": "kelvin",
}
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_LONGEST = 200


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).strip()


def spell_unit(text: str) -> str | None:
    """The unit that the whole of `text` names, in any letter case, such as "EUR/MWh" for "€ / mwh"."""
    text = _plain(text[:_LONGEST]).strip("[] ")
    text = text[1:-1] if text.startswith("(") and text.endswith(")") else text
    if re.search(r"\bmWh?\b", text):  # milliwatts, or a typing error
        return None
    text = re.sub(r"\^|\*\*", "", text.lower())
    for unit, spelling in _TEMPERATURES.items():
        if re.fullmatch(spelling, text):
            return unit
    text = re.sub(r"[ *·.](m|s|h|k)[-−]([12])", lambda match: f"/{match[1]}{match[2].strip('1')}", text)
    text = re.sub(r"\((\w+)[ *·.-]+(°?\w+)\)$|(?<=/)(m2|kg)[ *·.-]+(°?\w+)$", _as_two_divisions, text)
    words = [_WORDS.get(word.strip(" ()").replace(" ", "")) for word in re.split(r"/| per | pro ", text)]
    return None if None in words else "/".join(map(str, words))


def _as_two_divisions(match: re.Match[str]) -> str:
    return "/".join(part for part in match.groups() if part)


def split_header(header: str) -> tuple[str, str | None]:
    """A header's name and its unit. A unit that is part of the name, as in heat_kw, stays in the name too."""
    header = header[:_LONGEST].translate(_WIDE_BRACKETS)
    for match in _BRACKETS.finditer(header):
        inside = match[1] if match[1] is not None else match[2]
        if match[2] is not None and inside.strip() in ("h", "t", "s", "d", "m", "g", "l"):
            continue  # as in G(h) or load(t)
        if unit := _first_of_alternatives(inside):
            return header[: match.start()].strip(" _") or header, unit
    worded = re.fullmatch(r"([^\[(]+?)(?: in |, )([^\])]+)", header, re.IGNORECASE)
    if worded and (unit := spell_unit(worded[2])):
        return worded[1], unit
    return header, _bare_unit(header)


def _first_of_alternatives(text: str) -> str | None:
    """Charts label an axis "EUR/MWh, EUR/tCO2" when it could also show CO2 prices."""
    units = [spell_unit(part) for part in re.sub(r"(?i)^in ", "", text).split(",")]
    others = {unit for unit in units[1:] if unit and not unit.endswith("/t")}
    return None if others else units[0]


def _bare_unit(header: str) -> str | None:
    """The unit in "price_eur_per_mwh" or "kWh drawn", but not in "price per kWh" or in the name "PV 500 kW"."""
    text = re.sub(r"(?<=[a-z]{2})(?=EUR|DKK|NOK|SEK)", " ", _plain(header))
    words = [word for word in re.split(r"[\s_]+", text.replace(" / ", " ").replace("/", " per ")) if word]
    lower = [word.lower() for word in words]
    for index, word in enumerate(lower):
        divided = lower[index + 1 : index + 2] in (["per"], ["pro"])
        if word in _UNMISTAKABLE or (word in ("w", "kg", "g", "t") and divided):
            if index and (lower[index - 1] in ("per", "pro") or f"{lower[index - 1]} " in re.findall(r"\d+ ", text)):
                return None
            unit = spell_unit("/".join(part for part in words[index:] if part.lower() not in ("per", "pro")))
            alone = not {"per", "pro", *_UNMISTAKABLE} & set(lower[index + 1 :])
            return unit or (words[index] if alone and words[index] in ("kW", "kWh", "MWh") else None)
    return None


def unit_in_legend(name: str, about: Iterable[str]) -> str | None:
    """The unit from a line such as "P: system power (W)" or "electricity in kW"."""
    word = re.escape(name)
    pattern = re.compile(rf"^{word}(?::|\s).*[(\[]([^()\[\]]+)[)\]]$|(?:^|[:,] +){word} in ([^,]+)", re.IGNORECASE)
    matches = (pattern.search(line) for line in about)
    return next((unit for match in matches if match and (unit := spell_unit(match[1] or match[2]))), None)


def unit_in_title(about: Iterable[str]) -> str | None:
    """The one unit that lines such as "Prices in NOK/MWh" or "Unit: kWh" give for the whole table."""
    pattern = re.compile(r"(?:\bin |^#? ?(?:units?|einheit|enhet|unité)\W+)([^,]+)|[(\[]([^()\[\]]+)[)\]]$", re.I)
    units = {spell_unit(match[1] or match[2]) for line in about for match in pattern.finditer(line)}
    found = [unit for unit in units if unit and unit not in ("m", "h", "s", "d", "min", "%")]
    return found[0] if len(found) == 1 else None
