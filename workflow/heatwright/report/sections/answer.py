"""The answer in words: what to build, what it costs and saves, and whether it holds."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from heatwright.report.blocks import Block, KeyFigures, Notice, Paragraph
from heatwright.report.folder import BASE_RUN, StudyResults
from heatwright.report.sections import cautions
from heatwright.report.wording import NOISE, amount, counted, listed, number, percent, quoted

TITLE = "The answer"
_HOW_TO_COMPARE = (
    "Saving, payback and CO₂ cut need a baseline. Add a scenario for the plant as it is today, and name it in the "
    "study: analyses: {business_case: {baseline: today}}."
)
# Below this share, the straight pieces of a cost curve make no difference to a budget.
_NOTICEABLE_SHARE = 0.005

_BASES = {
    "every step": "This comparison counts every step of the year, not just typical days.",
    "typical days": "This comparison rests on typical days, since a replay is missing or left demand unmet.",
}


def blocks(results: StudyResults) -> Iterator[Block]:
    name = results.main_run
    if name is None:
        yield Notice("This study has no scenario results.", "failure")
    else:
        run = results.runs.loc[name]
        yield from cautions.about_run(run)
        yield from cautions.about_doubtful_inputs(results)
        yield from _answer(results, run) if run.solved else _no_answer(results, name)
    yield from cautions.about_runs(results.runs[results.runs["run"] != name])
    yield from cautions.about_other_bases(results)
    yield from cautions.about_generated_series(results)


def _no_answer(results: StudyResults, name: str) -> Iterator[Block]:
    others = listed(map(quoted, results.solved_scenarios))
    rest = (
        f"The sections below show the scenarios that have a solution: {others}."
        if others
        else "No scenario has a solution."
    )
    yield Paragraph(f"There is no design to recommend for {quoted(name)}. {rest}")


def _answer(results: StudyResults, run: Any) -> Iterator[Block]:
    case = next(results.rows("business_case", run.run).itertuples(), None)
    is_compared = case is not None and case.baseline != run.run and not pd.isna(case.yearly_saving)
    if run.run != BASE_RUN and is_compared:
        yield Paragraph(
            f"The base run is the baseline, so this is about {quoted(run.run)}, "
            "the first scenario that can be compared with it."
        )
    yield Paragraph(_what_to_build(results, run))
    if case is not None and is_compared:
        yield KeyFigures(_case_figures(results, run, case))
        if case.message:
            yield Notice(case.message)
        yield Paragraph(
            " ".join(filter(None, [_saving(results, case), _payback(results, case), _co2_cut(results, case)]))
        )
        if case.basis in _BASES:
            yield Paragraph(_BASES[case.basis])
    else:
        yield KeyFigures(_own_figures(results, run))
        yield Paragraph(_why_no_case(run, case))
    yield from _replay(results, run, case.baseline if case is not None and is_compared else None)
    yield Paragraph(_totals(results, run))


def _what_to_build(results: StudyResults, run: Any) -> str:
    sizes = results.rows("sizes", run.run)
    built = sizes[sizes["size"] - sizes["existing"] > NOISE]
    if built.empty:
        return f"Build nothing: the design for {quoted(run.run)} adds no equipment."
    items = [
        f"{row.component} ({amount(row.size - row.existing, row.unit)}"
        + (f" on top of the existing {amount(row.existing, row.unit)})" if row.existing else ")")
        for row in built.itertuples()
    ]
    text = f"Build {listed(items, len(items))}. This takes an investment of {amount(run.investment, results.currency)}"
    text += " after subsidies." if (results.rows("costs", run.run)["category"] == "subsidy").any() else "."
    exact = sizes["exact_investment"].fillna(sizes["investment"]).sum()
    if abs(exact - run.investment) > _NOTICEABLE_SHARE * abs(run.investment):
        text += " The model follows cost curves in straight pieces."
        text += f" On the exact curves, the investment is {amount(exact, results.currency)}."
    return text


def _own_figures(results: StudyResults, run: Any) -> list[tuple[str, str, str]]:
    return [
        ("Investment", number(run.investment), results.currency),
        ("Profit" if run.total_cost < 0 else "Total cost", number(abs(run.total_cost)), results.cost_unit),
        ("CO₂", number(run.emissions_t), results.co2_unit),
    ]


def _case_figures(results: StudyResults, run: Any, case: Any) -> list[tuple[str, str, str]]:
    saving, avoided, money = case.yearly_saving, case.co2_avoided_t_per_year, results.currency
    figures = [("Investment", number(run.investment), money)]
    if abs(run.investment - case.investment) > NOISE:
        figures.append(
            (f"{'More' if case.investment >= 0 else 'Less'} than the baseline", number(abs(case.investment)), money)
        )
    figures.append(("Saving" if saving > -NOISE else "Extra running cost", number(abs(saving)), f"{money}/year"))
    if case.investment > NOISE:
        never = pd.isna(case.payback_years)
        figures.append(("Payback", "never" if never else number(case.payback_years), "" if never else "years"))
    return [*figures, ("CO₂ cut" if avoided > -NOISE else "CO₂ rise", number(abs(avoided)), "t/year")]


def _why_no_case(run: Any, case: Any) -> str:
    if case is None:
        return _HOW_TO_COMPARE
    if case.baseline == run.run:
        return (
            f"{quoted(run.run)} is itself the baseline, and no solved scenario has the same prices and loads. "
            "For a saving and a payback, name the scenario of today's plant as analyses.business_case.baseline."
        )
    return f"There is no saving or payback to give, since the baseline {quoted(case.baseline)} has no solution."


def _saving(results: StudyResults, case: Any) -> str:
    money = results.currency
    change = f"{amount(abs(case.yearly_saving), money)} a year {'less' if case.yearly_saving > -NOISE else 'more'}"
    text = f"Against the baseline {quoted(case.baseline)}, the plant costs {change} to run"
    text += ", on average." if results.horizon else "."
    if (spent := results.runs.at[case.baseline, "investment"]) > NOISE:
        side = "more" if case.investment >= 0 else "less"
        text += f" The baseline itself needs {amount(spent, money)},"
        text += f" so this design invests {amount(abs(case.investment), money)} {side}."
    return text


def _payback(results: StudyResults, case: Any) -> str:
    worth = f"Over {counted(case.years, 'year')}, counting what the equipment is then still worth,"
    worth += f" the net present value is {amount(case.npv, results.currency)}"
    worth += "." if pd.isna(case.irr) else f", and the internal rate of return is {percent(case.irr)}."
    if case.investment <= NOISE:
        return f"There is no extra investment to pay back. {worth}"
    subject = "The extra investment" if results.runs.at[case.baseline, "investment"] > NOISE else "The investment"
    if pd.isna(case.payback_years):
        return f"{subject} never pays back. {worth}"
    late = ", if the last year's saving goes on beyond the appraisal" if case.payback_years > case.years else ""
    return f"{subject} pays back in {counted(case.payback_years, 'year')}{late}. {worth}"


def _baseline_tonnes(results: StudyResults, case: Any) -> float:
    """The yearly mean over the years of the appraisal, in which the study's last year repeats."""
    replayed = results.rows("replay_emissions", case.baseline)
    rows = replayed if case.basis == "every step" and len(replayed) else results.rows("emissions", case.baseline)
    tonnes = rows.groupby("year")["emissions_t"].sum().to_numpy()
    return float(tonnes[np.minimum(np.arange(int(case.years)), len(tonnes) - 1)].mean()) if len(tonnes) else 0.0


def _co2_cut(results: StudyResults, case: Any) -> str:
    avoided, before = case.co2_avoided_t_per_year, _baseline_tonnes(results, case)
    if abs(avoided) < NOISE:
        return "CO₂ emissions stay the same."
    share = f", or {percent(abs(avoided) / before)}" if before > NOISE else ""
    return f"CO₂ emissions {'fall' if avoided > 0 else 'rise'} by {amount(abs(avoided), 't')} a year{share}."


def _cost(results: StudyResults, cost: float) -> str:
    text = amount(abs(cost), results.currency) + ("" if results.horizon else " a year")
    return f"a profit of {text}" if cost < 0 else f"a cost of {text}"


def _tonnes(results: StudyResults, tonnes: float) -> str:
    return f"{amount(tonnes, 't')} of CO₂ {f'summed over {results.horizon}' if results.horizon else 'a year'}"


def _totals(results: StudyResults, run: Any) -> str:
    basis = f"as a present value over {results.horizon}, with those years' share of the investment"
    basis = basis if results.horizon else "with the investment as an annuity"
    days = "In all" if pd.isna(run.typical_days) else f"As designed, on {counted(run.typical_days, 'typical day')}"
    figures = f"{_cost(results, run.total_cost)} ({basis}) and {_tonnes(results, run.emissions_t)}"
    return f"{days}, the plant comes to {figures}."


def _replay(results: StudyResults, run: Any, baseline: str | None) -> Iterator[Notice]:
    span = "the campaign" if results.setting("time", "campaign") else results.horizon or "the year"
    if pd.isna(run.typical_days):
        yield Notice(f"The design was made on every step of {span}, so it needs no replay.", "good")
    elif pd.isna(run.replay_cost):
        yield Notice(f"The design was not replayed over every step of {span}, so it may fall short on other days.")
    else:
        figures = f"{_cost(results, run.replay_cost)} and {_tonnes(results, run.replay_emissions_t)}"
        if run.unmet_kwh > 0 or run.replay_co2_excess_t > 0:
            yield Notice(f"The replay over every step of {span} did not hold. It comes to {figures}.", "failure")
        else:
            text = f"The replay held: over every step of {span}, the design meets all demand and comes to {figures}."
            yield Notice(text + _advantage(results, run, baseline), "good")


def _advantage(results: StudyResults, run: Any, baseline: str | None) -> str:
    """A small error in each of two totals can be a large one in their difference."""
    other = results.runs.loc[baseline] if baseline else None
    if other is None or pd.isna(other.replay_cost) or other.unmet_kwh > 0:
        return ""
    replayed, designed = (
        f"{results.total(abs(lead))} {'below' if lead >= 0 else 'above'}"
        for lead in (other.replay_cost - run.replay_cost, other.total_cost - run.total_cost)
    )
    return f" Its total cost is {replayed} the baseline's in the replay, and {designed} it on the typical days."
