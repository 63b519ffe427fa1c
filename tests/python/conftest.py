import json
import os
import subprocess
from pathlib import Path

import pytest

import inkcurve
from pictures import ROOT, SAMPLE, SAMPLE_2, save, star


@pytest.fixture
def sample():
    return inkcurve.load(SAMPLE)


def edited(path, fields):
    return inkcurve.Drawing.from_json(json.dumps(json.loads(path.read_text()) | fields))


@pytest.fixture
def sample_with():
    """Makes the sample with some of its fields replaced."""
    return lambda **fields: edited(SAMPLE, fields)


@pytest.fixture
def sample_2():
    """Makes the sample of regions and strokes, with any of its fields replaced."""
    return lambda **fields: edited(SAMPLE_2, fields)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def program():
    """The command-line program, which `cargo build` or `cargo test` has built."""
    path = Path(os.environ.get("INKCURVE", ROOT / "target/debug/inkcurve"))
    assert path.is_absolute(), "INKCURVE must be an absolute path"
    return path


@pytest.fixture(scope="session")
def command(program):
    """Runs the program, and returns its output."""
    return lambda *arguments: subprocess.run([program, *map(str, arguments)], check=True, stdout=subprocess.PIPE).stdout


@pytest.fixture
def stars():
    """The paths in a folder `stars`, which has a folder of four poses for each of three kinds of star."""
    poses = [(0, 1), (0.4, 1.3), (1.1, 0.7), (2, 1.1)]
    return [
        save(star(kind, *pose), f"stars/{kind}/{index}.png") for kind in (3, 4, 6) for index, pose in enumerate(poses)
    ]
