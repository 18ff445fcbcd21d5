"""From result tables to figures, HTML and Excel."""

from pathlib import Path


def write_report(folder: Path | str, *, scenario: str | None = None, out: Path | str | None = None) -> None:
    """Write `report.html`, `results.xlsx` and `figures/` from the result tables in `folder`.

    `scenario` is the one to answer for and to draw in detail. The files go to `out`, or else beside the tables.
    """
    from heatwright.report.contents import OPENING, sections_of
    from heatwright.report.folder import StudyResults
    from heatwright.report.gallery import write_figures
    from heatwright.report.page import write_study_page
    from heatwright.report.workbook import write_workbook

    results = StudyResults(Path(folder), scenario)
    target = Path(out or folder)
    sections = sections_of(results)
    images = write_figures(target / "figures", [chart for section in sections for chart in section.charts])
    write_workbook(target / "results.xlsx", results, [section for section in sections if section.anchor in OPENING])
    write_study_page(target / "report.html", results, sections, images)


def write_index(folder: Path, studies: list[str]) -> None:
    """Write a `report.html` that gives each study's answer and leads to its report."""
    from heatwright.report.folder import StudyResults
    from heatwright.report.page import write_index_page
    from heatwright.report.sections import answer

    found = [StudyResults(folder / name) for name in studies]
    write_index_page(folder / "report.html", [(results, list(answer.blocks(results))) for results in found])
