"""Test images, and the closed form of the sample drawing."""

from pathlib import Path

import numpy as np
import shapely
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
# 120 × 80 pixels at 254 dpi, so 12 × 8 mm.
SAMPLE = ROOT / "fixtures/drawing-v1.json"
# The same page with three regions, and seven strokes: a line, a dot, a ring, a zigzag, a hook, a wave and a triangle.
SAMPLE_2 = ROOT / "fixtures/drawing-v2.json"


def disc(x, y, radius):
    return shapely.Point(x, y).buffer(radius, quad_segs=256)


SAMPLE_OBJECTS = [
    shapely.Polygon([(4, 4), (44, 4), (44, 14), (14, 14), (14, 40.5), (4, 40.5)]),
    disc(84, 36, 30) - shapely.box(70, 22, 98, 50),
    shapely.Polygon([(84, 28), (92.25, 43.07), (76, 44)]),
    disc(30, 60, 14) & shapely.box(30, 0, 120, 80),
]
SAMPLE_INK = shapely.MultiPolygon(SAMPLE_OBJECTS)


def along(path):
    """A path of the package as a dense polyline."""
    t = np.linspace(0, 1, 65)[:, None]
    bernstein = np.array([1, 3, 3, 1]) * t ** np.arange(4) * (1 - t) ** np.arange(3, -1, -1)
    return shapely.LineString(np.concatenate(bernstein @ path.control_points))


def mask(shape, width, height, view=None):
    """Which pixel centres lie in a shape, when the image spans the box `view`."""
    left, top, right, bottom = view or (0, 0, width, height)
    rows, columns = np.mgrid[:height, :width] + 0.5
    return shapely.contains_xy(shape, left + columns * (right - left) / width, top + rows * (bottom - top) / height)


def scan():
    return mask(SAMPLE_INK, 120, 80)


def noise(side, seed):
    return np.random.default_rng(seed).random((side, side)) < 0.5


def cells(side, count, seed):
    """A label image of cells with wavy borders, some of which are background."""
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:side, :side]
    places = x + 2 * np.sin(y / 4) + 1j * (y + 2 * np.sin(x / 5))
    nearest = abs(places[..., None] - random.random((count, 2)) @ [side, side * 1j]).argmin(axis=2)
    return np.where(nearest % 7 == 0, 0, nearest)


def star(points, turn=0.0, stretch=1.0):
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    outline = (30 + 12 * np.cos(points * angles)) * np.exp(1j * (angles + turn))
    return mask(shapely.Polygon(np.c_[64 + stretch * outline.real, 50 + outline.imag]), 128, 100)


def save(ink, path, **settings):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(~ink).save(path, **settings)
    return path
