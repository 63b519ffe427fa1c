"""The manual's commands and Python code run, and its links lead somewhere.

A page's blocks run in order, in one folder that holds the files they name. A `sh` block runs if it calls `inkcurve`;
the others build or install. A block that needs another program or outside data is marked `sh no_run` or
`python no_run`. A command that fills a table's cell runs in a folder of its own, unless it has a PLACEHOLDER.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw

from pictures import ROOT, cells, save, scan, star

PAGES = [ROOT / "README.md", ROOT / "ARCHITECTURE.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
CALL = re.compile(r"(^|[|&;]) *inkcurve ", re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def prose(page: Path) -> str:
    return BLOCK.sub("", text(page))


def blocks(page: Path) -> list[tuple[str, str]]:
    found = BLOCK.findall(text(page))
    return [(kind, code) for kind, code in found if kind == "python" or (kind == "sh" and CALL.search(code))]


def commands_in_tables() -> list[str]:
    found = [call for page in PAGES for call in re.findall(r"\| `(inkcurve [^`]+)` \|", prose(page))]
    return [call for call in found if not re.search(r"[A-Z]{3}", call)]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The files that the manual names."""
    folder = tmp_path_factory.mktemp("inputs")
    sample = Image.open(ROOT / "fixtures/sample.png").convert("1")
    for name in ["scan.png", "scan.tif", "scan.pbm", "scan.pdf", "logo.png", "map.tif", "negative.tif"]:
        sample.save(folder / name, dpi=(300, 300))
    for name in ["letter.jpg", "photo.pgm"]:
        sample.convert("L").save(folder / name)
    sample.save(folder / "fax.001", "tiff", compression="group3")
    sample.save(folder / "book.tif", save_all=True, append_images=[sample, sample])
    for name in ["part.png", "part.pbm", "mask.png", "code.png", "archive/b.tif", "archive/sub/a.png"]:
        save(scan(), folder / name)
    Image.fromarray(np.dstack([np.full((80, 120), 255), 255 * scan()]).astype(np.uint8)).save(folder / "sticker.png")
    Image.fromarray(cells(64, 12, seed=0).astype(np.uint16)).save(folder / "cells.tif")
    sketch = Image.new("L", (100, 100), 255)
    ImageDraw.Draw(sketch).line([(10, 90), (50, 10), (90, 90)], 0, width=3)
    sketch.save(folder / "sketch.png")
    (folder / "list").write_text("scan.png\nlogo.png\n")

    for points in 3, 4, 6:
        save(star(points), folder / f"shapes/{points}/star.png")
    save(star(4, turn=0.4), folder / "query.png")
    save(star(4) & (np.arange(128) < 85), folder / "torn.png")

    angles = np.linspace(0, 6, 40)
    for name in ["arc.csv", "track.csv", "hull.txt", "points.csv"]:
        np.savetxt(folder / name, np.c_[2 * np.cos(angles), np.sin(angles)], delimiter=",")
    east, north = np.mgrid[:5, :5].reshape(2, -1)
    table = np.c_[east, north, east * north]
    np.savetxt(folder / "survey.csv", table, delimiter=",", header="east,north,height", comments="")
    return folder


@pytest.fixture(autouse=True)
def on_path(program: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (folder := tmp_path / "bin").mkdir()
    (folder / "inkcurve").symlink_to(program)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


def shell(code: str) -> None:
    call = ["bash", "-e", "-x", "-o", "pipefail", "-c", code]
    subprocess.run(call, check=True, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, timeout=300)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_blocks_run(page: Path, inputs: Path) -> None:
    shutil.copytree(inputs, ".", dirs_exist_ok=True)
    names: dict[str, object] = {}
    for kind, code in blocks(page):
        if kind == "sh":
            shell(code)
        else:
            exec(code, names)


@pytest.mark.parametrize("call", commands_in_tables())
def test_the_commands_in_tables_run(call: str, inputs: Path) -> None:
    shutil.copytree(inputs, ".", dirs_exist_ok=True)
    shell(call)


def test_examples_are_found() -> None:
    assert {kind for kind, _ in blocks(ROOT / "docs/descriptors.md")} == {"sh", "python"}
    assert "inkcurve book.tif" in commands_in_tables()


@each_page
def test_no_example_escapes_the_tests(page: Path) -> None:
    assert not re.search(r"^    inkcurve ", prose(page), re.MULTILINE), "use a fenced sh block"
    found = BLOCK.findall(text(page))
    assert all(kind for kind, _ in found), "name the block's language"
    if any(kind.startswith("rust") and "fn main" in code for kind, code in found):
        assert f'include_str!("../{page.relative_to(ROOT).as_posix()}")' in text(ROOT / "src/lib.rs")


@each_page
def test_the_links_lead_somewhere(page: Path) -> None:
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], name
