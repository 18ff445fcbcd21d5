"""Sizes and what they cost: the same terms for every component."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from heatwright.study.size import Size

if TYPE_CHECKING:
    from heatwright.model.ledger import Account, Expression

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
    if not size.scaling or size.options or added == 0:
        return exact_cost(size, added)
    corners = _corners(size)
    return float(np.interp(added, corners, [exact_cost(size, corner) for corner in corners]))


def subsidy_on(size: Size, added: float) -> float:
    covered = min(added, size.subsidy_up_to or np.inf)
    return size.subsidy * (modelled_cost(size, covered) + size.fixed_capex * (added > 0))


def _from_options(account: Account, size: Size, added: Expression) -> tuple[Expression, Expression]:
    options = np.array([option for option in size.options if size.min <= option <= size.most_added])
    chosen = account.variable("option", 0, 1, integer=True, dimension="option", steps=np.full(len(options), -1))

    def of_choice(values: list[float] | np.ndarray) -> Expression:
        return (chosen * account.array(np.array(values, dtype=float), "option")).sum()

    account.require("one option", chosen.sum() <= 1)
    account.require("size of the option", added - of_choice(options) == 0)
    gross = of_choice([exact_cost(size, option) + size.fixed_capex for option in options])
    return gross, of_choice([subsidy_on(size, option) for option in options])


def _pieces(account: Account, size: Size, added: Expression) -> list[tuple[float, float, Expression]]:
    """The addition in straight pieces that fill in order: each one's start, slope and amount."""
    ends = [size.subsidy_up_to] if size.subsidy and size.subsidy_up_to else []
    corners = sorted({*_corners(size), *(end for end in ends if end < size.most_added)})
    widths = np.diff(corners)
    amounts = [added]
    if len(widths) > 1:
        amounts = [account.design_variable(f"piece {index}", 0.0, width) for index, width in enumerate(widths)]
        account.require("pieces", added - sum(amounts) == 0)
    for index, (earlier, later) in enumerate(pairwise(amounts)):
        account.either("the cost curve", later, widths[index] - earlier)
        if np.isfinite(widths[index + 1]):
            account.require(f"order {index}", later * (widths[index] / widths[index + 1]) - earlier <= 0)
    probes = np.where(np.isfinite(widths), widths, 1.0)
    slopes = [(modelled_cost(size, a + d) - modelled_cost(size, a)) / d for a, d in zip(corners, probes, strict=False)]
    return list(zip(corners, slopes, amounts, strict=False))


def _from_range(account: Account, size: Size, added: Expression) -> tuple[Expression, Expression]:
    pieces = _pieces(account, size, added)
    gross = sum(slope * amount for _, slope, amount in pieces)
    covered = sum(slope * amount for start, slope, amount in pieces if start < (size.subsidy_up_to or np.inf))
    if size.fixed_capex or size.min:
        built = account.design_variable("built", 0.0, 1.0)
        account.either("the least size or fixed cost", added, 1 - built)
        account.require("least size", added - size.min * built >= 0)
        if np.isfinite(size.most_added):
            account.require("largest size", added - size.most_added * built <= 0)
        gross, covered = gross + size.fixed_capex * built, covered + size.fixed_capex * built
    return gross, size.subsidy * covered


def add_size(account: Account, size: Size, unit: str) -> Expression:
    """Post a component's investment, and return its total size."""
    from heatwright.model.ledger import Sizing

    least = max(size.min, min(size.options, default=0.0)) if size.required and size.capex is not None else 0.0
    added = account.design_variable("added", least, size.most_added)
    account.decide(added)
    investment: Expression = 0.0
    if size.most_added > 0:
        gross, subsidy = (_from_options if size.options else _from_range)(account, size, added)
        annuity = account.context.annuity(size.lifetime)
        account.yearly_cost("investment", gross, annuity)
        account.yearly_cost("subsidy", subsidy, -annuity if size.subsidy else 0.0)
        account.yearly_cost("maintenance", gross, size.maintenance)
        investment = gross - subsidy
    account.ledger.sizings.append(
        Sizing(account.name, f"components.{account.name}.size", unit, size, added, investment)
    )
    return added + size.existing
