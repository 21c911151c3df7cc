import re
from importlib import import_module

import pytest

from tests.support.shared import PROJECT

LIBRARY = (PROJECT / "docs" / "library.md").read_text("utf-8")


def test_the_librarys_examples_run():
    examples = re.findall(r"```python\n(.*?)```", LIBRARY, re.DOTALL)
    names = {}
    exec("\n".join(examples), names)
    assert names["frame"].payload == names["payload"]


@pytest.mark.parametrize(
    "module", ["decoder.link", "decoder.modem", "decoder.adsb", "decoder.fisb"]
)
def test_every_public_name_is_documented(module):
    row = next(line for line in LIBRARY.splitlines() if line.startswith(f"| `{module}`"))
    assert set(import_module(module).__all__) <= set(re.findall(r"`(\w+)`", row))


@pytest.mark.parametrize(
    "page",
    [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))],
    ids=lambda page: page.name,
)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub("[^a-z0-9 -]", "", h.lower()).replace(" ", "-") for h in headings
            ]
