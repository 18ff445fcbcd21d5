"""The sections of a report, in order.

A section is a module with a `TITLE` and a generator `blocks(results)`. One that yields nothing is left out.
"""

from heatwright.report.blocks import Section
from heatwright.report.folder import StudyResults
from heatwright.report.sections import (
    answer,
    break_even,
    business_case,
    costs,
    dispatch,
    energy,
    exact_costs,
    front,
    heat,
    inputs,
    marginal_prices,
    network,
    one_design,
    reckoning,
    regret,
    scenarios,
    schedule,
    sizes,
    solar_targets,
    sweeps,
    typical_days,
)

SECTIONS = (
    answer,
    reckoning,
    scenarios,
    business_case,
    sizes,
    costs,
    exact_costs,
    front,
    break_even,
    regret,
    one_design,
    sweeps,
    marginal_prices,
    energy,
    dispatch,
    heat,
    network,
    solar_targets,
    schedule,
    typical_days,
    inputs,
)
OPENING = ("answer", "reckoning")
"""The sections whose words the workbook repeats."""


def sections_of(results: StudyResults) -> list[Section]:
    sections = (Section(m.__name__.rpartition(".")[2], m.TITLE, list(m.blocks(results))) for m in SECTIONS)
    return [section for section in sections if section.blocks]
