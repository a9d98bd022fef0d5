"""Every example in the docs is run as written, and every name that they give exists."""

import importlib
import re
import shlex
from pathlib import Path

import pytest
from PIL import Image

from tests.cli.test_batch import cluster  # noqa: F401
from tests.films import save_films
from tests.formats.dicom_files import dicom
from workbench import load_recipe
from workbench.algorithms.samples.catalogue import make_sample

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
RUN_ELSEWHERE = (
    r"python3 run\.py( test)?",  # by .ci/run and .ci/smoke
    r"pip install .*",  # by .ci/run
    r"dask (scheduler|worker) .*",  # by the `cluster` fixture, on free ports
    r"(xvfb-run .* )?python -m (tests\.benchmarks|docs)\..*",  # they take minutes: imported below
    r"python -m training\.train .*",  # it needs torch; test_network.py runs its generator
)


def blocks(language):
    found = (
        re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S) for text in PAGES.values()
    )
    return sorted(block for page in found for block in page)


def commands():
    lines = (shlex.split(line, comments=True) for one in blocks("sh") for line in one.splitlines())
    texts = (shlex.join(words) for words in lines if words)
    return [text for text in texts if not re.fullmatch("|".join(RUN_ELSEWHERE), text)]


@pytest.fixture
def films(tmp_path):
    """The files that the examples name."""
    sample = make_sample("weld")
    Image.fromarray(sample.pixels).save(tmp_path / "film.tif")
    Image.fromarray(sample.reference).save(tmp_path / "truth.png")
    (tmp_path / "film.dcm").write_bytes(dicom(sample.pixels))
    save_films(tmp_path / "films", ["a.png", "b.png"], tmp_path / "truths")


@pytest.mark.parametrize("command", commands())
def test_a_command_runs(command, films, workbench, request):
    if command.startswith("--set"):
        command = f"workbench compare films/a.png --methods sauvola,niblack {command}"
    if "SCHEDULER" in command:
        address = request.getfixturevalue("cluster")[0]
        command = command.replace("tcp://SCHEDULER:8786", address).replace("/archive", "films")
    command = re.sub(r"--seconds \d+", "--seconds 1", command)
    program, *arguments = shlex.split(command.replace("python3 run.py", "workbench"))
    assert program == "workbench"
    ended = workbench(*arguments)
    assert ended.status == 0, ended.err


@pytest.mark.parametrize("program", blocks("python"), ids=lambda text: text.split("\n")[0])
def test_a_program_runs(program, films, python, finish):
    assert finish(python("-c", program)).status == 0


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda text: text.split("\n")[1])
def test_a_recipe_loads(text, tmp_path):
    (tmp_path / "recipe.toml").write_text(text, "utf-8")
    assert load_recipe(tmp_path / "recipe.toml").run(make_sample("weld").pixels).reason is None


def test_the_scripts_can_be_imported():
    names = re.findall(r"python -m ((?:tests\.benchmarks|docs)\.[a-z_]+)", "".join(PAGES.values()))
    assert [name for name in names if not importlib.import_module(name).__doc__] == []


def test_links_lead_somewhere():
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", PAGES.get(path, ""), re.M)
        return {"", *(re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings)}

    broken = []
    for page, text in PAGES.items():
        for name, anchor in re.findall(r"\]\((?!http)([^#)]*)#?([^)]*)\)", text):
            target = (page.parent / name).resolve() if name else page
            if not target.exists() or anchor not in anchors(target):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def test_the_architecture_page_names_files_that_exist():
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", PAGES[ROOT / "docs" / "architecture.md"])
    places = ROOT, ROOT / "workbench"
    assert [path for path in paths if not any((one / path).exists() for one in places)] == []
