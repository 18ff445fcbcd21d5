"""How cheap each rejected technology would have to be."""

import re
from collections.abc import Iterator
from functools import partial

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.bars import break_even_shares
from heatwright.report.folder import StudyResults
from heatwright.report.wording import listed, quoted, sentences, unit_name

TITLE = "Break-even costs"


def blocks(results: StudyResults) -> Iterator[Block]:
    rows = results.table("break_even")
    if rows.empty:
        if "break_even" in results.table_names:
            yield Paragraph("There is nothing to list: no examined run that has a solution rejected a technology.")
        return
    remarks = [re.findall(r"\S.*?(?:\.(?=\s)|$)", message) for message in rows["message"]]
    common = [text for text in remarks[0] if len(remarks) > 1 and all(text in own for own in remarks)]
    yield Paragraph(
        "These technologies were not chosen. Each would be built if its capex alone, the investment for each unit of "
        "size, fell to the break-even value."
    )
    draw = partial(break_even_shares, colours=results.colours)
    caption = f"Break-even capex of the technologies rejected in {listed(map(quoted, rows['run'].unique()))}."
    yield Chart("break_even", caption, rows.drop(columns="message"), draw)
    shown = rows.assign(
        per=(f"{results.currency}/" + rows["unit"].map(unit_name)).str.removesuffix("/"),
        cut=100 * rows["cut"],
        message=[sentences(*(text for text in own if text not in common)) for own in remarks],
    )
    headers = {
        "run": "Scenario",
        "component": "Technology",
        "capex": "Capex",
        "break_even_capex": "Break-even capex",
        "per": "Unit of capex",
        "cut": "Cut needed (%)",
        "size": "Size then built",
        "unit": "Unit of size",
        "message": "Remark",
    }
    caption = "The capex in the study, and the highest at which the technology is built."
    yield Table.of(sentences(caption, "For each:" * bool(common), *common), shown, headers)
