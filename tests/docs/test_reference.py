"""The generated pages of the manual follow the schema."""

import json

import jsonschema
import pytest

from docs.pages import ROOT, blocks, text_of
from heatwright.study.reference import json_schema, reference
from heatwright.study.yaml_file import parse_yaml

FILES = [*sorted(ROOT.glob("config/studies/*.yaml")), *ROOT.glob("workflow/heatwright/**/starter.yaml")]
STUDIES = {path.stem: text_of(path) for path in FILES} | {"tutorial": blocks("docs/tutorial.md", "yaml")[0][1]}


def test_the_json_schema_is_one():
    jsonschema.Draft202012Validator.check_schema(json_schema())


def test_the_reference_is_up_to_date():
    remedy = "run: python -m heatwright.study.reference docs"
    assert (ROOT / "docs/reference.md").read_text(encoding="utf-8") == reference(), remedy
    assert json.loads((ROOT / "docs/study.schema.json").read_text(encoding="utf-8")) == json_schema(), remedy


def test_every_key_says_what_it_means():
    assert [line for line in reference().splitlines() if line.endswith("|  |")] == []


@pytest.mark.parametrize("name", STUDIES)
def test_an_editor_accepts_the_bundled_studies_and_marks_a_misspelt_key(name):
    editor = jsonschema.Draft202012Validator(json.loads(text_of("docs/study.schema.json")))
    document = json.loads(json.dumps(parse_yaml(STUDIES[name])))
    editor.validate(document)
    next(iter(document["components"].values()))["enabeld"] = False
    with pytest.raises(jsonschema.ValidationError, match="enabeld"):
        editor.validate(document)
