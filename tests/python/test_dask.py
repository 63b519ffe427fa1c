"""The Dask example, on two worker processes on loopback."""

import subprocess
import sys
from pathlib import Path

import numpy as np

import inkcurve
from pictures import ROOT, save


def test_the_example_converts_and_describes_a_folder(stars):
    Path("stars/broken.png").write_bytes(b"")
    save(np.zeros((4, 4), bool), "stars/blank.png")
    example = [sys.executable, ROOT / "python/examples/dask_archive.py", "stars", "done"]
    result = subprocess.run(example, capture_output=True, text=True, timeout=600)

    assert result.returncode == 1
    assert result.stderr.endswith("broken.png: the file is empty\n13 converted, 1 failed\n"), result.stderr
    for path in stars:
        assert Path(f"{path.replace('stars', 'done')}-001.svg").read_text() == inkcurve.trace(path).to_svg()
    assert inkcurve.load_descriptors("done/descriptors.jsonl") == inkcurve.describe_all(
        Path(p).resolve() for p in stars
    )
