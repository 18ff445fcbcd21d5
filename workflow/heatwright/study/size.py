"""Schema of a component's size and of what it costs to add to it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from heatwright.study.fields import KeyProblem, Lifetime, Money, Share, Spec, Unit

_MOST_STEPS = 1000
Amount = Annotated[float, Field(ge=0), Unit("size")]
PositiveAmount = Annotated[float, Field(gt=0), Unit("size")]
Capex = Annotated[float, Field(ge=0), Unit("money/size")]


class Scaling(Spec):
    """A power law: adding a size S costs capex * reference * (S / reference) ** exponent."""

    exponent: Annotated[float, Field(gt=0, le=2)]
    """Below 1 for economies of scale."""
    reference: PositiveAmount
    """The size at which `capex` holds."""
    segments: Annotated[int, Field(ge=1, le=20)] = 3
    """The straight pieces, up to `max`, by which the model follows the curve."""


class Size(Spec):
    """What is there, and what may be added at which cost. Without `capex` the size is fixed at `existing`."""

    existing: Amount = 0.0
    """Already installed, and free."""
    capex: Capex | None = None
    """Investment for each unit of size added."""
    capex_above: dict[PositiveAmount, Capex] = Field(default_factory=dict)
    """From each of these added sizes on, every further unit costs this instead."""
    capex_range: tuple[Capex, Capex] | None = None
    """How low and how high `capex` might turn out. It changes no result, and gives the cost a range in the report."""
    scaling: Scaling | None = None
    """Economies of scale as a power law. Needs `max`."""
    fixed_capex: Money = 0.0
    """Investment that is due if anything is added."""
    lifetime: Lifetime | None = None
    """Years over which the investment is written off."""
    min: Amount = 0.0
    """The smallest addition on offer. Adding nothing stays possible, unless `required`."""
    max: Amount | None = None
    """The largest total size, `existing` included."""
    options: tuple[PositiveAmount, ...] = ()
    """If given, the addition is one of these, or nothing."""
    step: PositiveAmount | None = None
    """Instead of `options`: the addition is a multiple of this, such as one module. Needs `max`."""
    required: bool = False
    """Add at least `min`, or one of the `options`, even if it does not pay."""
    subsidy: Share = 0.0
    """The share of the investment that others pay."""
    subsidy_up_to: PositiveAmount | None = None
    """The subsidy covers `fixed_capex` and the addition up to this size, and nothing beyond."""
    maintenance: Share = 0.0
    """Yearly cost, as a share of the investment before subsidy."""

    @property
    def choices(self) -> list[float]:
        """The additions on offer, rising, where they come from a list."""
        room = float("inf") if self.max is None else self.max - self.existing
        steps = [round(self.step * n, 9) for n in range(1, int(room / self.step + 1e-9) + 1)] if self.step else []
        return sorted(size for size in {*self.options, *steps} if self.min - 1e-9 <= size <= room + 1e-9)

    @property
    def most_added(self) -> float:
        if self.capex is None:
            return 0.0
        room = float("inf") if self.max is None else self.max - self.existing
        return max(self.choices, default=0.0) if self.options or self.step else room

    @model_validator(mode="before")
    @classmethod
    def _has_keys(cls, data: object) -> object:
        if isinstance(data, str | int | float):
            raise ValueError(f"expected keys with values. For a fixed size, write {{existing: {data}}}.")
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.max is not None and self.max < self.existing:
            raise KeyProblem("max", "is below 'existing'. It is the total size, so raise it or leave it out.")
        if self.capex is None:
            if "existing" not in self.model_fields_set:
                raise KeyProblem(
                    "capex", "is missing. Give 'capex' to let the size be chosen, or 'existing' to fix it."
                )
            return self
        if self.lifetime is None and (self.capex or self.fixed_capex or self.capex_above):
            raise KeyProblem("lifetime", "is missing. Give the years over which the investment is written off.")
        if self.step and (self.options or self.max is None or self.max / self.step > _MOST_STEPS):
            raise KeyProblem("step", f"needs a 'max' of at most {_MOST_STEPS} steps, and no 'options'. Check them.")
        if self.min > self.most_added > 0 or (self.required and self.min > self.most_added):
            raise KeyProblem("min", "does not fit between 'existing' and 'max'. Lower it, or raise 'max'.")
        if self.required and not (self.min or self.choices):
            raise KeyProblem("required", "needs a size to require. Give 'min' or 'options'.")
        if self.scaling and self.capex_above:
            raise KeyProblem("scaling", "and 'capex_above' both shape the cost. Keep one.")
        if self.scaling and self.most_added == float("inf"):
            raise KeyProblem("scaling", "needs the range of sizes. Give 'max'.")
        return self
