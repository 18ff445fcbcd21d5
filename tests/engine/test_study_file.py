"""Bad studies get a message with the file, the key and the remedy."""

import codecs

import pytest
from pytest import approx

import heatwright
from heatwright import InputError, load_study
from heatwright.study.load import vary

STUDY = """\
format: 1
name: Käserei
time: {year: 2021}
economics: {discount_rate: 4 %}
series:
  shifts: {daily: [1, 3], unit: MW}
carriers: [gas, heat]
components:
  gas: {type: market, carrier: gas, buy: 4 ct/kWh, co2: 202 g/kWh}
  washing: {type: demand, carrier: heat, load: shifts}
  boiler: &boiler
    {type: converter, input: gas, output: heat, efficiency: 0.93, size: {capex: 40 kEUR/MW, lifetime: 25, max: 1e1 MW}}
  spare: *boiler
scenarios:
  no: {components.boiler.efficiency: 0.5}
"""


@pytest.fixture
def load(tmp_path):
    def written(text=STUDY, overrides=None):
        (tmp_path / "plant.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_study(tmp_path / "plant.yaml", overrides)

    return written


def test_quantities_become_canonical(load):
    parts = load().components
    assert (parts["gas"].buy.constant, parts["gas"].co2.constant) == approx((0.04, 0.000202))
    assert (parts["boiler"].size.capex, parts["boiler"].size.max) == approx((40, 10_000))


def test_an_override_leaves_what_an_alias_shares(load):
    parts = vary(load(), "no").components
    assert (parts["boiler"].efficiency.constant, parts["spare"].efficiency.constant) == (0.5, 0.93)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("components.boiler.eficiency", 1, r"components\.boiler\.eficiency: unknown key\. Did you mean 'efficiency'\?"),
        ("components.boiler.output", "haet", r"components\.boiler\.output: 'haet' is not listed.*Did you mean 'heat'"),
        ("components.boiler.type", "convertor", "Did you mean 'converter'"),
        ("components.boiler.size.max", 500, r"size\.max: 500 needs a unit\. Write it like '500 kW'"),
        ("components.boiler.size.max", "5 MWh", "wrong kind of unit"),
        ("components.boiler.size.max", "5 mW", "not a known unit"),
        ("components.boiler.size.max", "1,500 kW", "ambiguous"),
        ("components.boiler.size.lifetime", 0, r"size\.lifetime: should be greater than 0"),
        ("components.boiler.size.lifetime", None, r"size\.lifetime: is missing"),
        ("components.boiler.size.initial", 5, "unknown key"),
        ("components.boiler.min_load", 25, "less than or equal to 1"),
        ("components.boiler.efficiency", 0, "at least"),
        ("components.boiler.efficiency", True, "expected a quantity"),
        ("components.gas.buy", "400 NOK/MWh", "is in NOK, but the study is in EUR"),
        ("components.washing.load", "shift", "no series is called 'shift'. Did you mean 'shifts'"),
        ("components.boilr.efficiency", 1, "there is no 'boilr'.*Did you mean 'boiler'"),
        ("components.roof", {"type": "pv", "carrier": "heat", "size": {"existing": "1 kW"}}, "site.weather"),
        ("economics.discount_rate", None, r"economics\.discount_rate: is missing"),
        ("economics.discount_rate", 4, "less than 1.*write '4 %'"),
        ("economics.co2_tax", {2030: "80 EUR/t", 24: 0}, "from years to values"),
        ("components.boiler.size", "2 MW", r"\{existing: 2 MW\}"),
        ("components.boiler.9", None, "decimal point"),
        ("components.gas.peak_charge", "96 EUR/kW/year", "Give it as .yearly_peak_charge"),
        ("components.gas.yearly_peak_charge", "8 EUR/kW/month", "for each year"),
        ("scenarios.off", {"components": {"spare": {"enabled": False}}}, r"\n.*dotted path"),
        ("time.step", "7 h", "must divide a day"),
        ("time.typical_days", 0, "'auto' or 'all'"),
        ("currency", "eur", "currency: 'eur' is no currency code. Write three capitals, such as EUR.$"),
        ("format", 2, "newer than this program"),
        ("name", "../up", "cannot be a name"),
        ("scenarios.Base", {}, "name is taken"),
        ("scenarios.dear", {"components.gas.buy": 80}, r"scenario 'dear': components\.gas\.buy: 80 needs a unit"),
        ("analyses.front", {"reference": "today"}, r"analyses\.front\.reference: there is no scenario 'today'"),
        ("analyses.sweeps.tax", {"economics.co2_taks": [0]}, "sweep 'tax'.*Did you mean 'co2_tax'"),
        ("analyses.sweeps.big", {f"k{n}": list(range(100)) for n in range(5)}, "10,000,000,002 runs"),
    ],
)
def test_a_bad_key_or_value_is_refused(load, key, value, message):
    with pytest.raises(InputError, match=rf"plant\.yaml: .*{message}"):
        load(overrides={key: value})


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"components.gas.buy": "shifts"}, r"components\.gas\.buy: needs EUR/kWh, but the series 'shifts' holds kW"),
        (
            {"series.cop": {"daily": [3, 0]}, "components.boiler.efficiency": "cop"},
            "falls below 0.001 at 2021-01-01 12:00",
        ),
        (
            {"components.pump": {"type": "vapour_cycle", "input": "gas", "fluid": "CO2", "levels": [0, 40]}},
            r"components\.pump: .*critical point",
        ),
        (
            {"components.works": {"type": "batch", "tasks": {"boil": {"duration": "90 min"}}}},
            r"components\.works: tasks\.boil\.duration",
        ),
        ({"series.shifts": {"file": "gone.csv"}}, r"series\.shifts.*gone\.csv"),
    ],
)
def test_check_refuses_a_series_that_does_not_suit_its_use(load, overrides, message):
    with pytest.raises(InputError, match=message):
        heatwright.check(load(overrides=overrides))


ALIAS_BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STUDY + "name: again\n", "line 16: 'name' is given twice"),
        (STUDY.replace("  washing", "\twashing"), "line 10.*spaces, not tabs"),
        (STUDY.encode("cp1252"), "line 2.*Save the file as UTF-8"),
        ("", "is not a study"),
        ("[" * 50 + "]" * 50, "nested more than 40"),
        (ALIAS_BOMB, "more than 1,000,000 values"),
        ("a: &a [*a]", "contains itself"),
        ("#" * 6_000_000, "larger than 5 MB"),
        ("a: !!python/object/apply:os.getcwd []", "not valid YAML"),
    ],
    ids=range(9),
)
def test_bad_yaml_is_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


@pytest.mark.parametrize(
    "content",
    [codecs.BOM_UTF8 + STUDY.encode(), STUDY.encode("utf-16"), STUDY.replace("\n", "\r\n"), STUDY.replace(" ", "\xa0")],
    ids=["bom", "utf-16", "crlf", "no-break spaces"],
)
def test_a_study_reads_the_same_however_it_was_saved(load, content):
    assert load(content).document == load().document
