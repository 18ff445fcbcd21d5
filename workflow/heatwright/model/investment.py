"""Sizes and what they cost: the same terms for every component."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from heatwright.model.context import Context
from heatwright.model.ledger import Account, Expression, Sizing
from heatwright.model.problem import NO_STEP, Linear
from heatwright.study.components.base import Part
from heatwright.study.size import Size

# Each piece of a power law is this many times as long as the one before, since the curve bends most near zero.
_PIECE_GROWTH = 3.0


def exact_cost(size: Size, added: float) -> float:
    """The investment for this addition before subsidy and without `fixed_capex`, by the study's own curve."""
    capex = size.capex or 0.0
    if size.scaling:
        return capex * size.scaling.reference * (added / size.scaling.reference) ** size.scaling.exponent
    tiers = sorted({0.0: capex, **size.capex_above}.items())
    ends = [start for start, _ in tiers[1:]] + [np.inf]
    return sum(rate * max(min(added, end) - start, 0.0) for (start, rate), end in zip(tiers, ends, strict=True))


def _corners(size: Size) -> list[float]:
    """The sizes, from zero, between which the model's cost curve is straight."""
    inner = list(size.capex_above)
    if size.scaling:
        inner = [size.most_added / _PIECE_GROWTH**piece for piece in range(1, size.scaling.segments)] + [size.min]
    return [0.0, *sorted({corner for corner in inner if 0 < corner < size.most_added}), size.most_added]


def modelled_cost(size: Size, added: float) -> float:
    """`exact_cost`, with a power law replaced by its chords."""
    if not size.scaling or size.choices or added == 0:
        return exact_cost(size, added)
    corners = _corners(size)
    return float(np.interp(added, corners, [exact_cost(size, corner) for corner in corners]))


def subsidy_on(size: Size, added: float) -> float:
    covered = min(added, size.subsidy_up_to or np.inf)
    return size.subsidy * (modelled_cost(size, covered) + size.fixed_capex * (added > 0))


def _design_columns(account: Account, name: str, upper: np.ndarray | list[float], integer: bool = False) -> Linear:
    return account.columns(name, np.full(len(upper), NO_STEP), 0.0, np.array(upper), integer)


def _from_choices(account: Account, size: Size, added: Linear) -> tuple[Linear, Linear, Linear]:
    """The binaries say "at least this size", so that each branch of a search halves the list."""
    at_least = _design_columns(account, "option", np.ones(len(size.choices)), integer=True)
    chosen = at_least.combined(np.eye(len(at_least)) - np.eye(len(at_least), k=1))
    account.constrain(chosen, 0.0, np.inf)
    account.constrain(added - chosen.summed(size.choices), 0.0, 0.0)
    gross = chosen.summed([exact_cost(size, choice) + size.fixed_capex for choice in size.choices])
    return gross, chosen.summed([subsidy_on(size, choice) for choice in size.choices]), chosen


def _fill_in_order(account: Account, added: Linear, pieces: Linear, widths: np.ndarray) -> None:
    earlier, later = pieces[:-1], pieces[1:]
    account.constrain(added - pieces.summed(), 0.0, 0.0)
    account.either("the cost curve", later, earlier.scaled(-1.0).plus(widths[:-1]), np.full(len(later), NO_STEP))
    # No piece is fuller than the one before, which is as much as the relaxed model can know.
    account.constrain(later.scaled(widths[:-1] / widths[1:]) - earlier)


def _from_range(account: Account, size: Size, added: Linear) -> tuple[Linear, Linear]:
    """The addition in straight pieces that fill in order, and whether there is any."""
    ends = [size.subsidy_up_to] if size.subsidy and size.subsidy_up_to else []
    corners = np.array(sorted({*_corners(size), *(end for end in ends if end < size.most_added)}))
    starts, widths = corners[:-1], np.diff(corners)
    pieces = added if len(widths) == 1 else _design_columns(account, "piece", widths)
    if len(widths) > 1:
        _fill_in_order(account, added, pieces, widths)
    probes = zip(starts, np.where(np.isfinite(widths), widths, 1.0), strict=True)
    slopes = np.array(
        [(modelled_cost(size, start + width) - modelled_cost(size, start)) / width for start, width in probes]
    )
    gross, covered = pieces.summed(slopes), pieces.summed(slopes * (starts < (size.subsidy_up_to or np.inf)))
    if size.fixed_capex or size.min:
        built = _design_columns(account, "built", [1.0])
        account.either("the least size or fixed cost", added, built.scaled(-1.0).plus(1.0), np.array([NO_STEP]))
        account.constrain(built.scaled(size.min) - added)
        account.ledger.built_flags.append((added, built))
        if np.isfinite(widths[0]):
            account.constrain(pieces[:1] - built.scaled(widths[0]))
        gross, covered = gross + built.scaled(size.fixed_capex), covered + built.scaled(size.fixed_capex)
    return gross, covered.scaled(size.subsidy)


def is_required(context: Context, component: str, size: Size) -> bool:
    return size.required and size.capex is not None and context.study.components[component].enabled


def invest(account: Account, part: Part | None = None) -> Linear:
    """Post the investment in a component or in one of its parts, and return its total size."""
    part = part or next(account.context.study.components[account.name].parts(account.name))
    size, own = part.size, Account(account.ledger, part.name)
    least = max(size.min, min(size.choices, default=0.0)) if is_required(account.context, account.name, size) else 0.0
    added = own.columns("added", np.array([NO_STEP]), least, size.most_added)
    own.decide("added", added)
    investment, chosen = added.scaled(0.0), None
    if size.most_added > 0:
        gross, subsidy, chosen = (
            _from_choices(own, size, added) if size.choices else (*_from_range(own, size, added), None)
        )
        annuity = account.context.annuity(size.lifetime)
        account.yearly_cost("investment", gross, annuity)
        account.yearly_cost("subsidy", subsidy, -annuity if size.subsidy else 0.0)
        account.yearly_cost("maintenance", gross, size.maintenance)
        investment = gross - subsidy
    account.ledger.sizings.append(Sizing(account.name, part, added, investment, chosen))
    return added.plus(size.existing)


def invest_from_list(account: Account) -> tuple[np.ndarray, Linear]:
    """`invest` for a size that is fixed or chosen from a list: the sizes, and for each whether it is the one."""
    total = invest(account)
    sizing = account.ledger.sizings[-1]
    if sizing.chosen is None:
        return total.constant, total.scaled(0.0).plus(1.0 * (total.constant > 0))
    return np.array(sizing.part.size.choices), sizing.chosen


def split_by_choice(account: Account, name: str, chosen: Linear, most: float) -> Callable[[np.ndarray], Linear]:
    """A value from 0 to `most` in each step, held by the chosen size alone. That makes its product with a size linear.

    The function returned gives the value in each step, times the chosen one's entry of its argument.
    """
    steps, count = len(account.timeline), len(chosen)
    copies = account.columns(name, np.tile(np.arange(steps), count), upper=most)
    account.constrain(copies - chosen[np.repeat(np.arange(count), steps)].scaled(most))
    return lambda factors: copies.combined(sp.kron(sp.csr_array(factors[None, :]), sp.eye_array(steps), format="csr"))


def add_size(account: Account) -> Expression:
    """`invest`, for a component that goes on with linopy."""
    return account.as_linopy(invest(account))
