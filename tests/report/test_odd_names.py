"""From a study and a stream table with awkward names, through a solve, to every file of the report."""

import warnings
import zipfile
from html.parser import HTMLParser

import pandas as pd
import pytest
import yaml
from matplotlib.text import Text
from python_calamine import CalamineWorkbook

import heatwright
from heatwright.pipeline.collect import collect
from heatwright.report import gallery, write_report
from heatwright.report.figures import fonts
from heatwright.report.figures.style import label, styled

HOT, COLD = r"=1+1 $\oops$ <img src=x>", "https://example.invalid/&amp;"
DESCRIPTION = "</p><script>alert(1)</script>{{ 1 + 1 }}"
SCENARIO, BOILER = "Süd 蒸汽", "_boiler"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The results folder, and all the texts of each figure."""
    folder = tmp_path_factory.mktemp("a b $(c)")
    streams = {"name": [HOT, COLD], "t_supply": [120, 20], "t_target": [40, 130], "heat_kw": [80, 220]}
    pd.DataFrame(streams).to_csv(folder / "streams.csv", index=False)
    cost = {"fixed": "100 EUR", "per_area": "10 EUR/m2", "lifetime": 10}
    document = {
        "format": 1,
        "name": "odd",
        "description": DESCRIPTION,
        "time": {"year": 2025, "campaign": {"length": "2 h"}},
        "economics": {"discount_rate": 0},
        "heat": {"recovery": "network", "htc": "1 kW/(m2 K)", "exchanger_cost": cost, "network": {"stages": 1}},
        "carriers": ["gas"],
        "components": {
            "gas": {"type": "market", "carrier": "gas", "buy": "50 EUR/MWh"},
            BOILER: {"type": "utility", "kind": "hot", "t_supply": 200, "t_target": 200, "input": "gas"},
            "river": {"type": "utility", "t_supply": 10, "t_target": 15},
            "plant": {"type": "process", "table": "streams.csv"},
        },
        "scenarios": {SCENARIO: {}},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(document), encoding="utf-8")
    study, out, texts = heatwright.load_study(folder / "study.yaml"), folder / "odd", {}
    heatwright.solve(study, SCENARIO).write(out / "runs" / SCENARIO)
    collect(study, [out / "runs" / SCENARIO], folder, out)

    def save(figure, png, pdf, original=gallery.save):
        original(figure, png, pdf)
        texts[png.stem] = [text.get_text() for text in figure.findobj(Text)]

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        patch.setattr(gallery, "save", save)
        write_report(out)
    return out, texts


def test_the_page_shows_the_names_and_loads_nothing(made):
    page = Page((made[0] / "report.html").read_text(encoding="utf-8"))
    assert all(name in page.text for name in (HOT, COLD, DESCRIPTION, SCENARIO))
    assert "script" not in page.tags
    assert all(address.startswith(("#", "data:image/png")) for address in page.addresses)


def test_the_workbook_has_the_names_without_formulas_or_links(made):
    with zipfile.ZipFile(made[0] / "results.xlsx") as book:
        assert not any(tag in book.read(part) for part in book.namelist() for tag in (b"<f>", b"<hyperlink"))
    rows = CalamineWorkbook.from_path(made[0] / "results.xlsx").get_sheet_by_name("streams").to_python()
    assert {HOT, COLD} <= {row[rows[0].index("name")] for row in rows}


def test_the_figures_show_the_names_and_their_data_runs_nothing(made):
    out, texts = made
    assert HOT in texts["network_süd_蒸汽"] and BOILER in texts["week_süd_蒸汽"]
    assert f"'{HOT}" in pd.read_csv(out / "figures/network_süd_蒸汽.csv")["hot"].tolist()


def test_a_letter_without_a_font_is_spelt_out(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    with styled("Пар 蒸"):
        assert label("Пар 蒸") == "Пар [U+84B8]"
