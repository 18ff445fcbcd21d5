"""Builds a run's model by letting each component write into the ledger."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import linopy

from heatwright.errors import located
from heatwright.model.assemble import Model, assemble
from heatwright.model.components import module_of
from heatwright.model.context import Context
from heatwright.model.investment import invest
from heatwright.model.ledger import Account, Ledger
from heatwright.model.merging import merged, spread_out
from heatwright.model.network.formulation import add_network


@contextmanager
def _strict_linopy() -> Iterator[None]:
    """Refuse misaligned coordinates and NaN. The option is process-wide, so it is put back afterwards."""
    before = linopy.options["semantics"]
    linopy.options["semantics"] = "v1"
    try:
        yield
    finally:
        linopy.options["semantics"] = before


def build_model(context: Context, stranded: Collection[str] = ()) -> Model:
    """`stranded` names disabled components that a given design has bought: they are paid for, and do nothing."""
    smaller = merged(context)
    with _strict_linopy():
        ledger = Ledger(smaller or context)
        # A study of demands alone has no variable, and solvers refuse an empty model.
        Account(ledger, "").design_variable("nothing", 0.0, 0.0)
        for name, spec in sorted(context.study.components.items(), key=lambda item: item[1].is_built_late):
            with located(context.study.path, f"components.{name}"):
                if name in context.operating:
                    module_of(spec).build(spec, Account(ledger, name))
                elif spec.enabled or name in stranded:
                    for part in spec.parts(name):
                        invest(Account(ledger, name), part)
        if context.study.heat.recovery == "network" and ledger.heats:
            with located(context.study.path, "heat.network"):
                add_network(ledger)
        model = assemble(ledger)
    return spread_out(model, smaller) if smaller else model
