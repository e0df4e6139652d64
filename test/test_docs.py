"""The docs' tables of options come from the schemas, and their links and examples work."""

import os
import re
import typing
from pathlib import Path

import pytest

from monet_ros.domains.forms import FORMS, Form, LeggedForm
from monet_ros.search.algorithms.base import Settings
from monet_ros.search.algorithms.monet import MonetSettings
from monet_ros.search.config import RunConfig
from monet_ros.study.config import StudyConfig

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
EVERY_FORM = set(Form.model_fields)


def option_table(schema, without=()):
    lines = ["| key | default | meaning |", "| --- | --- | --- |"]
    for name, field in schema.model_fields.items():
        if name not in without:
            blank = (
                field.is_required()
                or field.default in (None, [], Path())
                or isinstance(field.default, dict)
            )
            shown = list(field.default) if isinstance(field.default, tuple) else field.default
            default = "" if blank else f"`{str(shown).lower()}`"
            meaning = field.description.removesuffix(".").replace("<domain>", "DOMAIN")
            if typing.get_origin(field.annotation) is typing.Literal:
                meaning += ": " + ", ".join(f"`{v}`" for v in typing.get_args(field.annotation))
            lines.append(f"| `{name}` | {default} | {meaning} |")
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("page", "marker", "table"),
    [
        ("commands.md", "config", option_table(RunConfig)),
        ("algorithms.md", "settings of adaptive", option_table(Settings)),
        ("algorithms.md", "settings of monet", option_table(MonetSettings, Settings.model_fields)),
        ("studies.md", "study config", option_table(StudyConfig)),
        ("own-domains.md", "every form", option_table(Form)),
        *(
            ("own-domains.md", f"{kind} form", option_table(form, Form.model_fields))
            for kind, form in FORMS.items()
            if form is not LeggedForm
        ),
        (
            "reading-a-robot.md",
            "legged form",
            option_table(LeggedForm, EVERY_FORM - {"parameters"}),
        ),
    ],
    ids=range(9),
)
def test_a_table_of_options_is_up_to_date(page, marker, table):
    path, block = ROOT / "docs" / page, f"<!-- {marker} -->\n{table}\n<!-- end -->"
    if os.environ.get("UPDATE_DOCS"):
        pattern = re.compile(f"<!-- {marker} -->.*?<!-- end -->", re.DOTALL)
        path.write_text(pattern.sub(lambda _: block, path.read_text("utf-8")), "utf-8")
    assert block in path.read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_file_that_the_architecture_names_exists():
    files = {path.as_posix() for path in ROOT.glob("monet_ros/**/*.py")}
    named = re.findall(r"`([a-z_/]+\.py)`", (ROOT / "docs" / "architecture.md").read_text("utf-8"))
    assert len(named) > 30
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "commands.md").read_text("utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    assert names["match"].fitness > 0.8
    assert names["optimizer"].evaluations == 10**4
