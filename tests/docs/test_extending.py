"""The component of the manual's example, added to a copy of the package."""

import os
import re
import shutil
import subprocess
import sys

import pandas as pd
from pytest import approx

import heatwright
from docs.pages import ROOT, blocks, text_of

PAGE = "docs/extending.md"


def test_the_example_component_gives_the_cost_worked_out_on_the_page(tmp_path):
    shutil.copytree(ROOT / "workflow/heatwright", tmp_path / "workflow/heatwright")
    for _, code in blocks(PAGE, "python"):
        path = tmp_path / code.splitlines()[0].removeprefix("# ")
        merged = (
            path.read_text("utf-8").replace("\nCOMPONENT_TYPES =", f"\n{code}COMPONENT_TYPES =")
            if path.exists()
            else code
        )
        path.write_text(merged, "utf-8")
    (tmp_path / "study.yaml").write_text(blocks(PAGE, "yaml")[0][1], "utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "workflow")}
    for arguments in (["heatwright", "solve", "study.yaml", "--out", "out"], ["heatwright.study.reference", "."]):
        subprocess.run([sys.executable, "-m", *arguments], cwd=tmp_path, env=environment, check=True)

    assert pd.read_parquet(tmp_path / "out/runs.parquet")["total_cost"].item() == approx(470)
    assert pd.read_parquet(tmp_path / "out/sizes.parquet")["size"].item() == approx(400)
    assert "| `shedding_cost` | EUR/kWh" in (tmp_path / "reference.md").read_text("utf-8")


def test_the_page_names_what_the_package_exports():
    (row,) = (line for line in text_of(PAGE).splitlines() if "itself exports:" in line)
    assert sorted(re.findall(r"`(\w+)`", row.partition("exports:")[2])) == sorted(heatwright.__all__)
