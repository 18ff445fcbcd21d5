"""What all component types share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Self

from pydantic import model_validator

from heatwright.study.fields import KeyProblem, Spec, Varying
from heatwright.study.size import Size


@dataclass(frozen=True)
class Part:
    """A row of `sizes.parquet`. `key` leads from the component to its size."""

    name: str
    key: str
    size: Size
    unit: str


class Component(Spec):
    """A part of the plant. Its model is the module of `heatwright.model.components` that is named like its `type`."""

    size_unit: ClassVar[str] = "kW"
    links_steps: ClassVar[bool] = False
    is_built_late: ClassVar[bool] = False
    has_own_carrier: ClassVar[bool] = False
    needs_weather: ClassVar[tuple[str, ...]] = ()

    type: str
    """The kind of component."""
    enabled: bool = True
    """False leaves the component out, typically in a scenario."""

    @model_validator(mode="after")
    def _minimum_load_has_size(self) -> Self:
        if getattr(self, "min_load", 0) and getattr(self, "size", None) is None:
            raise KeyProblem("min_load", "is a share of the size. Give 'size'.")
        return self

    def parts(self, name: str) -> Iterator[Part]:
        """What has a size in a component of this name: usually just the component itself."""
        if size := getattr(self, "size", None):
            yield Part(name, "size", size, self.size_unit)

    def references(self) -> Iterator[tuple[str, str, str]]:
        """The other components that it names: the key, the name, and the type that this must have."""
        return iter(())

    def loads(self) -> Iterator[tuple[str, Varying]]:
        """The needs that must be met, each with what it draws on. Typical days keep their peaks."""
        return iter(())

    def yields(self) -> Iterator[Varying]:
        """The profiles on which the output depends. Typical days keep their poorest day."""
        return iter(())
