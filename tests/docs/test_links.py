"""Every link between the pages leads to a file and a heading, and every page can be reached."""

import re
from urllib.parse import unquote

import pytest

from docs.pages import FENCED, ROOT, text_of

MANUAL = sorted(ROOT.glob("docs/**/*.md"))
PAGES = [ROOT / "README.md", *ROOT.glob("[a-z]*/README.md"), *MANUAL]


def links_in(page):
    prose = re.sub(r"`[^`\n]*`", "code", FENCED.sub("", text_of(page)))
    for target in re.findall(r"\]\(([^)\s]+)\)", prose):
        if not re.match(r"\w+:", target):
            path, _, anchor = unquote(target).partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    return [
        (path.name, anchor)
        for path, anchor in links_in(page)
        if not path.exists() or (anchor and anchor not in anchors_in(path))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page):
    assert broken_links(page) == []


def test_a_missing_file_or_heading_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## type: `pv`\n[a](#type-pv) [b](#pv) [c](other.md) [d](https://example.org) `[e](no.md)`")
    assert broken_links(page) == [("page.md", "pv"), ("other.md", "")]


def test_every_page_is_linked_from_another():
    linked = {path for page in PAGES for path, _ in links_in(page) if path != page}
    assert [page.name for page in MANUAL if page.resolve() not in linked] == []
