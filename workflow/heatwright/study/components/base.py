"""What all component types share."""

from collections.abc import Iterator
from typing import ClassVar

from heatwright.study.fields import Spec, Varying
from heatwright.study.size import Size


class Component(Spec):
    """A part of the plant. Its model is the module of `heatwright.model.components` that is named like its `type`."""

    size_unit: ClassVar[str] = "kW"
    needs_weather: ClassVar[tuple[str, ...]] = ()

    type: str
    """The kind of component."""
    enabled: bool = True
    """False leaves the component out, typically in a scenario."""

    def sizes(self) -> Iterator[Size]:
        return (value for _, value in self if isinstance(value, Size))

    def loads(self) -> Iterator[tuple[str, Varying]]:
        """The needs that must be met, each with what it draws on. Typical days keep their peaks."""
        return iter(())

    def yields(self) -> Iterator[Varying]:
        """The profiles on which the output depends. Typical days keep their poorest day."""
        return iter(())
