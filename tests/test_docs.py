"""The manual is current, and its examples run."""

import ast
import re
import runpy
import shlex
import shutil

import pytest

from gndconv.findings.catalogue import catalogue

from support import ROOT, SAMPLES, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGE = ROOT / "src" / "gndconv"


def read(path):
    return path.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", read(page))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page", [it for it in PAGES if blocks(it, "console")], ids=lambda it: it.name
)
def test_commands_print_the_lines_shown(page, folder):
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, *shown = example.rstrip("\n").split("\n")
        program, *arguments = shlex.split(command)
        if program == "cat":
            assert read(folder / arguments[0]).splitlines() == shown
            continue
        done = run(*arguments)
        printed = iter((done.out + done.err).split("\n"))
        assert done.returncode < 2
        assert [line for line in shown if line != "..." and line not in printed] == [], command


def test_python_examples_run(folder):
    for example in blocks(ROOT / "docs" / "library.md", "python"):
        exec(example, {})
    assert (folder / "persons.mrc").exists()


def test_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        assert read(ROOT / "docs" / name) == text, "run python docs/generate.py"


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w/]+\.md)(?:#([\w-]+))?\)", read(page)):
            headings = re.findall(r"(?m)^#+ (.*)", read(page.parent / target).lower())
            assert not anchor or anchor.replace("-", " ") in headings, (page, anchor)
    assert all(f"(docs/{page.name})" in read(PAGES[0]) for page in PAGES[1:])


def test_every_finding_is_in_the_catalogue():
    source = "".join(read(path) for path in PACKAGE.rglob("*.py"))
    named = re.findall(
        r'(?:"(?:error|warning|info)",|refusal\(|leave_out\(|warn\()\s*"([a-z]+-[a-z-]+)"', source
    )
    listed = set(catalogue())
    assert set(named) <= listed
    assert [name for name in listed if f'"{name}"' not in source] == []


def test_imports_point_down_the_architectures_table():
    layers = re.findall(r"(?m)^\| `(\w+)/` \|", read(ROOT / "docs" / "architecture.md"))
    for path in PACKAGE.glob("*/**/*.py"):
        layer = path.relative_to(PACKAGE).parts[0]
        for node in ast.walk(ast.parse(read(path))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("gndconv"):
                for name in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert layers.index(name) >= layers.index(layer), f"{path} imports {name}"
    assert {path.name for path in PACKAGE.glob("*.py")} == {"__init__.py", "__main__.py"}
