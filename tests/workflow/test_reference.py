"""The generated pages of the manual follow the schema."""

import json

import jsonschema
import pytest

from heatwright.pipeline.bundle import ROOT, examples
from heatwright.study.reference import json_schema, reference
from heatwright.study.yaml_file import read_yaml


def test_the_reference_is_up_to_date():
    remedy = "run: python -m heatwright.study.reference docs"
    assert (ROOT / "docs/reference.md").read_text(encoding="utf-8") == reference(), remedy
    assert json.loads((ROOT / "docs/study.schema.json").read_text(encoding="utf-8")) == json_schema(), remedy


def test_every_key_says_what_it_means():
    assert [line for line in reference().splitlines() if line.endswith("|  |")] == []


@pytest.mark.parametrize("example", examples())
def test_an_editor_accepts_the_bundled_studies_and_marks_a_misspelt_key(example):
    document = json.loads(json.dumps(read_yaml(examples()[example])))
    jsonschema.validate(document, json_schema())
    next(iter(document["components"].values()))["enabeld"] = False
    with pytest.raises(jsonschema.ValidationError, match="enabeld"):
        jsonschema.validate(document, json_schema())
