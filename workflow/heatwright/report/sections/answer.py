"""The answer in words: what to build, what it costs and saves, and whether it holds."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from heatwright.report import cautions, omissions
from heatwright.report.blocks import Block, KeyFigures, Notice, Paragraph
from heatwright.report.comparison import Comparison, comparison
from heatwright.report.folder import BASE_RUN, StudyResults, replay_verdict
from heatwright.report.wording import NOISE, amount, counted, listed, number, percent, plain, quoted, sentences

TITLE = "The answer"
KeyFigure = tuple[str, str, str]


def blocks(results: StudyResults) -> Iterator[Block]:
    if (name := results.main_run) is None:
        yield Notice("This study has no scenario results.", "failure")
    elif results.runs.at[name, "solved"]:
        yield from _answer(results, results.runs.loc[name])
    else:
        yield from cautions.about_run(results, results.runs.loc[name])
        yield _no_answer(results, name)
    yield from cautions.about_doubtful_inputs(results)
    yield from cautions.about_generated_series(results)
    yield from (notice for notice in cautions.about_other_runs(results) if notice.level == "failure")
    yield from cautions.about_other_bases(results)


def _no_answer(results: StudyResults, name: str) -> Paragraph:
    others = listed(map(quoted, results.solved_scenarios))
    rest = f"The sections below show the scenarios that have a solution: {others}."
    rest = rest if others else "No scenario has a solution."
    return Paragraph(f"There is no design to recommend for {quoted(name)}. {rest}", is_lead=True)


def _answer(results: StudyResults, run: Any) -> Iterator[Block]:
    """A failure comes before the figures, and other doubts right after them."""
    against, doubts = comparison(results, run.run), list(cautions.about_run(results, run))
    yield from (notice for notice in doubts if notice.level == "failure")
    which = f"This is about the scenario {quoted(run.run)}." if run.run != BASE_RUN else ""
    yield Paragraph(sentences(which, _what_to_build(results, run), _new_schedule(results, against)), is_lead=True)
    if against:
        yield Paragraph(sentences(_saving(against), _payback(against), _co2_cut(against)), is_lead=True)
    else:
        yield Paragraph(sentences(_own_totals(results, run), _why_no_comparison(results, run)), is_lead=True)
    figures = _compared_figures(against, run) if against else _own_figures(results, run)
    yield KeyFigures([*figures, ("Replay", replay_verdict(run), f"over {results.span(run.run)}")])
    yield _replay(results, run)
    yield from omissions.about(results, run, against)
    if against and against.case.message:
        yield Notice(against.case.message)
    yield from (notice for notice in doubts if notice.level != "failure")
    if against:
        yield from (notice for notice in cautions.about_run(results, against.baseline) if notice.level != "failure")


def _what_to_build(results: StudyResults, run: Any) -> str:
    items = [
        f"{plain(row.component)} ({amount(row.size - row.existing, row.unit)}"
        + (f" on top of the existing {amount(row.existing, row.unit)})" if row.existing else ")")
        for row in results.added(run.run).itertuples()
    ]
    if replay_verdict(run) in ("unmet", "over limit"):
        opening = "The design, which falls short as it stands, builds"
    else:
        opening = "The best design found builds" if cautions.is_far_from_proven(run) else "Build"
    if not items and run.investment <= NOISE:
        return f"{opening} nothing. No investment is needed."
    text = f"{opening} {listed(items, len(items)) or 'nothing'}. "
    text += f"This takes an investment of {amount(run.investment, results.currency)}"
    return text + (" after subsidies." if (results.rows("costs", run.run)["category"] == "subsidy").any() else ".")


def _new_schedule(results: StudyResults, against: Comparison | None) -> str:
    if against is None:
        return ""
    own, before = (
        sorted(results.rows("schedule", run)[["day_type", "task", "start_h"]].itertuples(index=False))
        for run in (against.case.run, against.case.baseline)
    )
    return "The batches also run at other times than in the baseline." if own and own != before else ""


def _saving(against: Comparison) -> str:
    case, money = against.case, against.results.currency
    change = f"{amount(abs(case.yearly_saving), money)} a year {'less' if case.yearly_saving > 0 else 'more'}"
    text = f"Against the baseline {quoted(case.baseline)}, the plant costs "
    text += f"{change if abs(case.yearly_saving) >= 0.5 else 'the same'} to run"
    text += ", on average." if against.results.horizon else "."
    if (spent := against.baseline.investment) > NOISE:
        text += f" The baseline itself needs {amount(spent, money)},"
        text += f" so this design invests {amount(abs(case.investment), money)}"
        text += " more." if case.investment >= 0 else " less."
    return text


def _payback(against: Comparison) -> str:
    case = against.case
    if case.investment <= NOISE:
        return "There is no extra investment to pay back."
    subject = "The extra investment" if against.baseline.investment > NOISE else "The investment"
    if pd.isna(case.payback_years):
        return f"{subject} never pays back."
    text = f"{subject} pays back in {counted(case.payback_years, 'year')}"
    if omissions.leaves_out_exchangers(against.results, case.run):
        text += ", not counting heat exchangers"
    if case.payback_years > case.years:
        text += f", if the last year's saving goes on beyond the {counted(case.years, 'year')} appraised"
    return f"{text}, but does not earn its cost of capital." if case.npv < -0.5 else f"{text}."


def _co2_share(against: Comparison) -> str:
    before = against.tonnes_before
    return percent(abs(against.case.co2_avoided_t_per_year) / before) if before > NOISE else ""


def _co2_cut(against: Comparison) -> str:
    if not against.changes_co2:
        return "CO₂ emissions stay the same." if against.results.counts_co2 else "The study counts no CO₂."
    avoided = against.case.co2_avoided_t_per_year
    change = ", or ".join(filter(None, [f"{amount(abs(avoided), 't')} a year", _co2_share(against)]))
    return f"CO₂ emissions {'fall' if avoided > 0 else 'rise'} by {change}."


def _compared_figures(against: Comparison, run: Any) -> list[KeyFigure]:
    case, money = against.case, against.results.currency
    saving, avoided = case.yearly_saving, case.co2_avoided_t_per_year if against.changes_co2 else 0.0
    extra = f", {number(abs(case.investment))} {'more' if case.investment >= 0 else 'less'} than the baseline"
    figures = [
        ("Investment", number(run.investment), money + extra * bool(against.baseline.investment > NOISE)),
        (
            "Saving" if saving > -0.5 else "Extra running cost",
            number(abs(saving) * (abs(saving) >= 0.5)),
            f"{money}/year",
        ),
    ]
    if case.investment > NOISE:
        years = "years, without exchangers" if omissions.leaves_out_exchangers(against.results, run.run) else "years"
        figures.append(
            ("Payback", *(("never", "") if pd.isna(case.payback_years) else (number(case.payback_years), years)))
        )
    if against.results.counts_co2:
        unit = ", or ".join(filter(None, ["t/year", _co2_share(against) if avoided else ""]))
        figures.append(("CO₂ cut" if avoided >= 0 else "CO₂ rise", number(abs(avoided)), unit))
    return figures


def _best_totals(run: Any) -> tuple[float, float]:
    """Cost and tonnes. A replay that left demand unmet has no price on it, and would look too cheap."""
    if replay_verdict(run) in ("held", "over limit"):
        return run.replay_cost, run.replay_emissions_t
    return run.total_cost, run.emissions_t


def _own_totals(results: StudyResults, run: Any) -> str:
    return f"Counting {results.capital_basis}, the plant comes to {results.outcome(*_best_totals(run))}."


def _own_figures(results: StudyResults, run: Any) -> list[KeyFigure]:
    cost, tonnes = _best_totals(run)
    return [
        ("Investment", number(run.investment), results.currency),
        ("Profit" if cost < 0 else "Total cost", number(abs(cost)), results.cost_unit),
        *[("CO₂", number(tonnes), results.co2_unit)] * results.counts_co2,
    ]


def _why_no_comparison(results: StudyResults, run: Any) -> str:
    baseline = next(iter(results.rows("business_case", run.run)["baseline"]), None)
    if baseline is None:
        reason = "the study names no baseline to compare with"
    elif baseline == run.run:
        reason = f"{quoted(run.run)} is itself the baseline"
    else:
        reason = f"the baseline {quoted(baseline)} has no solution"
    return f"There is no saving, payback or CO₂ cut to give, since {reason}."


def _replay(results: StudyResults, run: Any) -> Notice:
    span, verdict = results.span(run.run), replay_verdict(run)
    if verdict == "not needed":
        return Notice(f"The design was made on every step of {span}, so it needs no replay.", "good")
    if verdict == "missing":
        return Notice(f"The design was not replayed over every step of {span}, so it may fall short on other days.")
    if verdict == "held":
        return Notice(f"The replay held: run through every step of {span}, the design meets all demand.", "good")
    return Notice(f"The replay over every step of {span} did not hold.", "failure")
