import pytest

from heatwright.errors import InputError
from heatwright.series.streams import read_streams, read_utilities

HEAD = "name,t_supply,t_target,heat_kw"


@pytest.fixture
def table(tmp_path):
    def write(text):
        path = tmp_path / "streams.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\nmilk,80,20,1500",
        f"{HEAD}\n,-,-,-\nmilk,80,20,1500",
        " Name ;T Supply [°C];T-Target (°C);Heat (MW)\nmilk;80;20;1,5",
        "Stream,T in [K],T out [K],heat_mw\nmilk,353.15,293.15,1.5",
        "name,t_supply_f,t_target_f,Duty [GJ/h]\nmilk,176,68,5.4",
        "NAME,T_SUPPLY,T_TARGET,CP_KW_PER_K\nmilk,80,20,25",
        "name,t_supply_c,t_target_c,CP [W/K]\nmilk,80,20,25000",
        "name,t_supply,t_target,CP (kW/°C)\nmilk,80,20,25",
        "name,t_supply,t_target,heat\n,°C,°C,MW\nmilk,80,20,1.5",
        f"{HEAD},cp_kw_per_k,kind\nmilk,80,20,1500,25.1,Ｈot.",
    ],
)
def test_spellings_and_units_give_the_same_stream(table, text):
    row = read_streams(table(text)).rows.iloc[0]
    assert (row["name"], row["kind"]) == ("milk", "hot")
    assert row[["t_supply", "t_target", "heat_kw"]].tolist() == pytest.approx([80, 20, 1500])


def test_further_columns(table):
    head = f"{HEAD},dt_contribution [°F],htc [W/(m2 K)],zone,optional,schedule,remark"
    read = read_streams(table(f"{head}\nflue,200,40,5,9,50,Dairy,Yes,shifts,old\nidle,90,90,0,,,dairy,,,"))
    assert read.rows.iloc[0].tolist() == ["flue", 200, 40, 5, "hot", pytest.approx(5), 0.05, "Dairy", True, "shifts"]
    assert read.rows.iloc[1][["zone", "optional", "schedule"]].tolist() == ["Dairy", False, ""]
    assert read.notes == ("Left out the column 'remark'.",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD}\na,80,20,5\nb,100,100,5", "line 3.*Set 'kind'"),
        (f"{HEAD},kind\na,80,20,5,cold", "line 2.*contradicts"),
        (f"{HEAD},kind\na,80,20,5,warm", "'warm' is not understood"),
        (f"{HEAD}\na,80,20,-5", "negative"),
        (f"{HEAD}\na,80,20,5\nb,80,,5", "line 3: column 't_target'"),
        (f"{HEAD}\na,80,20,5\nb,80,20,", "line 3.*no load"),
        (f"{HEAD},cp_kw_per_k\na,80,20,60,2", "is 120 kW"),
        ("name,t_supply,t_target,cp_kw_per_k,kind\na,80,80,5,hot", "phase change"),
        ("name,t_supply,t_target,heat\na,80,20,5", "has no unit"),
        ("name,t_supply,t_target,heat [kWh]\na,80,20,5", "wrong kind of unit"),
        ("name,t_supply,t_target,heat [Btu/h]\na,80,20,5", "not known"),
        ("name,t_supply,t_target,cp [kJ/kg/K]\na,80,20,4.2", "wrong kind of unit"),
        (f"{HEAD} [MW]\na,80,20,5", "name says kW, but its unit is MW"),
        (f"{HEAD},heat_mw\na,80,20,5,5.5", "could be heat_kw"),
        (f"{HEAD},dt_contribtion\na,80,20,5,2", "Did you mean 'dt_contribution'"),
        (f"{HEAD},dt_min\na,80,20,5,2", "whole approach"),
        (f"{HEAD},htc\na,80,20,5,2000", "too high"),
        (f"{HEAD},zone\na,80,20,5,x\nb,80,20,5,", "line 3.*no zone"),
        ("name,t_supply,heat_kw\na,80,5", "no column 't_target'"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(table, text, message):
    with pytest.raises(InputError, match=message):
        read_streams(table(text))


def test_a_two_way_utility_gives_two_rows(table):
    text = "name,kind,t_supply,t_target,price [EUR/kWh]\nsteam,hot,180,,0.05\nwater,both,90,60,0.02"
    rows = read_utilities(table(text)).rows[["kind", "t_supply", "t_target", "price"]]
    assert rows.to_numpy().tolist() == [["hot", 180, 180, 50], ["hot", 90, 60, 20], ["cold", 60, 90, -20]]
