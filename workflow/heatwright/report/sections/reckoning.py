"""What stands behind the answer's figures, for the reader who checks them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from heatwright.report.blocks import Block, Paragraph
from heatwright.report.comparison import Comparison, comparison
from heatwright.report.folder import BASE_RUN, StudyResults, replay_verdict
from heatwright.report.wording import amount, counted, listed, percent, quoted, sentences

TITLE = "Behind the answer"


def _savings(against: Comparison) -> str:
    first, *_, last = (amount(saving, against.results.currency) for saving in [*against.savings[:1], *against.savings])
    course = f"The saving goes from {first} in the first year to {last} in the last." if first != last else ""
    if against.case.basis == "typical days":
        course = sentences(course, "The comparison rests on typical days, since a replay is missing or fell short.")
    return sentences(course, "The saving counts all costs but the investment, and the payback is not discounted.")


def _worth(against: Comparison) -> str:
    case, results = against.case, against.results
    rate = results.share("economics", "discount_rate", run=case.run)
    text = f"Over {counted(case.years, 'year')} at a discount rate of {amount(100 * rate, '%')}, counting what the "
    text += f"equipment is then still worth, the net present value is {amount(case.npv, results.currency)}"
    return text + ("." if pd.isna(case.irr) else f", and the internal rate of return is {percent(case.irr)}.")


def _totals(results: StudyResults, run: Any) -> str:
    days = "In all" if pd.isna(run.typical_days) else f"As designed, on {counted(run.typical_days, 'typical day')}"
    text = f"{days}, the plant comes to {results.outcome(run.total_cost, run.emissions_t)}."
    if replay_verdict(run) not in ("not needed", "missing"):
        text += f" In the replay, it comes to {results.outcome(run.replay_cost, run.replay_emissions_t)}."
    return f"{text} Such totals count {results.capital_basis}."


def _advantage(against: Comparison, run: Any) -> str:
    """A small error in each of two totals can be a large one in their difference."""
    other = against.baseline
    if replay_verdict(run) != "held" or replay_verdict(other) != "held":
        return ""
    replayed, designed = (
        f"{against.results.total(abs(lead))} {'below' if lead >= 0 else 'above'}"
        for lead in (other.replay_cost - run.replay_cost, other.total_cost - run.total_cost)
    )
    text = f"The total cost is {replayed} the baseline's in the replay, on which the answer rests"
    return f"{text}." if replayed == designed else f"{text}, and {designed} it on the typical days."


def _other_futures(results: StudyResults, run: str) -> str:
    rows = results.table("regret")
    rows = rows[(rows["design"] == run) & (rows["scenario"] != run)]
    known, failed = rows.dropna(subset="regret"), rows.loc[rows["regret"].isna(), "scenario"]
    text = f"It has no solution in {listed(map(quoted, failed))}." if len(failed) else ""
    if known.empty:
        return text and f"This design was tried in other scenarios. {text}"
    worst = known.loc[known["regret"].idxmax()]
    regret = f"{results.total(max(float(worst['regret']), 0.0))} more than that scenario's own design"
    return sentences(
        f"Should another scenario come true, this design costs at most {regret} ({quoted(str(worst['scenario']))}).",
        text,
    )


def _how_to_compare(results: StudyResults, run: str) -> str:
    idle = [name for name in results.solved_scenarios if name != run and results.added(name).empty]
    advice = "For a saving and a payback, add a scenario for the plant as it is today, and name it"
    if idle:
        advice = f"{quoted(idle[0])} buys nothing. If it is the plant as it is today, name it"
    return f"{advice} in the study: analyses: {{business_case: {{baseline: {next(iter(idle), 'today')}}}}}."


def blocks(results: StudyResults) -> Iterator[Block]:
    if (name := results.main_run) is None or name not in results.solved_scenarios:
        return
    run, against = results.runs.loc[name], comparison(results, name)
    if against and name != BASE_RUN and results.about is None and against.case.baseline == BASE_RUN:
        yield Paragraph(
            "The base run is the baseline, so the answer is about the first scenario with its prices and loads."
        )
    if against:
        yield Paragraph(sentences(_savings(against), _worth(against)))
    yield Paragraph(_totals(results, run))
    if against and (advantage := _advantage(against, run)):
        yield Paragraph(advantage)
    if futures := _other_futures(results, name):
        yield Paragraph(futures)
    if set(results.rows("business_case", name)["baseline"]) <= {name} and results.about is None:
        yield Paragraph(_how_to_compare(results, name))
