"""The building blocks of the schema: a strict base class, and field types that read units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    ValidationInfo,
    model_validator,
)
from pydantic_core import CoreSchema, core_schema

from heatwright.errors import InputError, suggest
from heatwright.study import units

NAME_PATTERN = re.compile(r"[^\W\d][\w\- ]{0,59}(?<! )")
PACKAGE_PREFIX = "package:"
# A key that is per year or per month by definition accepts its unit with or without saying so.
IMPLIED_PERIODS = {"year": re.compile(r"\s*(/| per )\s*(a|y|yr|year)$"), "month": re.compile(r"\s*(/| per )\s*month$")}
_NO_COMMAS = "A comma ends a value here, so write numbers with a decimal point and no thousands separator."


class KeyProblem(ValueError):
    """A validator's complaint about a key below the one being validated."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Spec(BaseModel):
    """An immutable part of a study. Validators raise `ValueError` or `KeyProblem`, with the remedy in the text."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        for key in data:
            if key not in cls.model_fields:
                is_rest_of_number = str(key)[:1].isdigit() and data[key] is None
                remedy = _NO_COMMAS if is_rest_of_number else suggest(key, cls.model_fields)
                raise KeyProblem(str(key), f"unknown key. {remedy}")
        return data


def _parse(value: object, unit: str, info: ValidationInfo) -> float:
    context = info.context or {}
    if unit == "degC":
        value, unit = _celsius(value), ""
    unit, _, period = unit.partition(" per ")
    if period and isinstance(value, str):
        value = IMPLIED_PERIODS[period].sub("", value)
        if any(other.search(value) for other in IMPLIED_PERIODS.values()):
            raise ValueError(f"'{value}' is for another period. Give the amount for each {period}.")
    try:
        return units.parse(value, unit.replace("size", context.get("size_unit", "kW")), context.get("currency"))
    except InputError as error:
        raise ValueError(str(error)) from None


@dataclass(frozen=True)
class Unit:
    """Marks a float as a quantity in this canonical unit. "size" stands for the unit of the component's size."""

    unit: str

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_before_validator_function(
            lambda value, info: _parse(value, self.unit, info), handler(source)
        )

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"type": ["number", "string"], "unit": self.unit}


@dataclass(frozen=True)
class Meaning:
    """What the reference calls a value that has no `Unit`."""

    words: str


@dataclass(frozen=True)
class Varying:
    """A value that is constant, follows the years, or is the series of that name. `unit` is canonical."""

    unit: str = ""
    constant: float | None = None
    years: tuple[tuple[int, float], ...] = ()
    series: str | None = None
    least: float | None = None

    def in_year(self, year: int) -> float:
        """The value in `year`: linear between the given years, and level before the first and after the last."""
        if self.constant is not None:
            return self.constant
        years, values = zip(*self.years, strict=True)
        return float(np.interp(year, years, values))

    @property
    def given(self) -> list[float]:
        """The numbers that the study states."""
        return [self.constant] if self.constant is not None else [value for _, value in self.years]


@dataclass(frozen=True)
class Varies:
    """Marks a `Varying` field: its canonical unit, whether it may name a series, and its least value."""

    unit: str
    series: bool = True
    least: float | None = None

    def read(self, value: object, info: ValidationInfo) -> Varying:
        if isinstance(value, Varying):
            return value
        if isinstance(value, dict):
            if not value or not all(re.fullmatch(r"(19|2\d)\d\d", str(year)) for year in value):
                raise ValueError("a mapping here goes from years to values. Write it like {2024: ..., 2030: ...}.")
            path = sorted((int(year), _parse(entry, self.unit, info)) for year, entry in value.items())
            varying = Varying(self.unit, years=tuple(path))
        elif self.series and isinstance(value, str) and value[:1].isalpha():
            return Varying(self.unit.replace("degC", "K"), series=value, least=self.least)
        else:
            varying = Varying(self.unit, constant=_parse(value, self.unit, info))
        if self.least is not None and min(varying.given) < self.least:
            raise ValueError(f"must be at least {self.least:g}. Check the sign.")
        return varying

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"type": ["number", "string", "object"], "unit": self.unit, "by_year": True, "series": self.series}


def varying_fields(value: object, key: str = "") -> Iterator[tuple[str, Varying]]:
    """Every `Varying` in or below `value`, with its dotted key."""
    if isinstance(value, Varying):
        yield key, value
    elif isinstance(value, BaseModel | dict | tuple):
        children = enumerate(value) if isinstance(value, tuple) else dict(value).items()
        for name, child in children:
            yield from varying_fields(child, f"{key}.{name}".lstrip("."))


def _checked_name(name: str) -> str:
    if not NAME_PATTERN.fullmatch(name):
        raise ValueError(
            f"'{name:.70}' cannot be a name. Start with a letter, and use up to 60 letters, digits, spaces, _ and -."
        )
    return name


def _resolved_path(path: Path, info: ValidationInfo) -> Path:
    if str(path).startswith(PACKAGE_PREFIX):
        package, _, inside = str(path).removeprefix(PACKAGE_PREFIX).partition("/")
        spec = find_spec(package) if package.isidentifier() else None
        if spec is None or spec.origin is None:
            raise ValueError(f"the package '{package}' is not installed. Install it, or give the path of a file.")
        return Path(spec.origin).parent / inside
    return (Path((info.context or {}).get("directory", ".")) / path.expanduser()).resolve()


def _celsius(value: object) -> object:
    return re.sub(r"\s*(°\s*C|degC|C)$", "", value) if isinstance(value, str) else value


def _years(value: object) -> object:
    return re.sub(r"\s*(a|y|yr|years?)$", "", value) if isinstance(value, str) else value


def _declared_carrier(name: str, info: ValidationInfo) -> str:
    carriers = (info.context or {}).get("carriers", [name])
    if name not in carriers:
        raise ValueError(f"'{name}' is not listed under 'carriers'. {suggest(name, carriers)}")
    return name


def as_list(value: Any) -> Any:
    """A single value stands for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def own_carrier(component: str) -> str:
    """The carrier on which a component meets its partners. No name in a study has brackets."""
    return f"({component})"


def sized_in(unit: str) -> BeforeValidator:
    """Marks a field whose quantities say "size" for this unit."""

    def note_unit(value: object, info: ValidationInfo) -> object:
        if info.context is not None:
            info.context["size_unit"] = unit
        return value

    return BeforeValidator(note_unit)


Carrier = Annotated[str, AfterValidator(_declared_carrier), Meaning("carrier")]
Name = Annotated[str, AfterValidator(_checked_name), Meaning("name")]
InputPath = Annotated[Path, AfterValidator(_resolved_path)]
Number = Annotated[float, Unit("")]
Share = Annotated[float, Field(ge=0, le=1), Unit("")]
Efficiency = Annotated[float, Field(gt=0, le=1), Unit("")]
Temperature = Annotated[float, Field(gt=-273.15, lt=3000), BeforeValidator(_celsius), Meaning("°C")]
Lifetime = Annotated[float, Field(gt=0, le=200), BeforeValidator(_years), Meaning("years")]
Power = Annotated[float, Field(ge=0), Unit("kW")]
Hours = Annotated[float, Field(gt=0), Unit("h")]
Money = Annotated[float, Field(ge=0), Unit("money")]
Price = Annotated[Varying, Varies("money/kWh")]
RunningCost = Annotated[Varying, Varies("money/kWh", least=0)]
NOTHING = Varying(constant=0.0)
