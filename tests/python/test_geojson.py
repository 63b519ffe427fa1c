"""GeoJSON, as shapely reads it."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image
from shapely.geometry import shape

import inkcurve
from pictures import SAMPLE_OBJECTS, noise, save


def polygons(drawing, **style):
    collection = json.loads(drawing.to_bytes("geojson", **style))
    assert collection["type"] == "FeatureCollection"
    found = [shape(feature["geometry"]) for feature in collection["features"]]
    assert shapely.is_valid_reason(shapely.MultiPolygon(found)) == "Valid Geometry"
    assert all(part.exterior.is_ccw and not any(hole.is_ccw for hole in part.interiors) for part in found)
    return found


def test_the_sample_keeps_its_place_and_holes(sample):
    for found, truth in zip(polygons(sample), SAMPLE_OBJECTS, strict=True):
        assert shapely.hausdorff_distance(found, truth) <= 0.11


@pytest.mark.parametrize("tolerance", [0.3, 1, 4])
@pytest.mark.parametrize("seed", range(3))
def test_noise_gives_valid_polygons_within_a_tenth_of_the_tolerance(tolerance, seed):
    drawing = inkcurve.trace(noise(60, seed), tolerance=tolerance, despeckle=0)
    rings = [ring for part in polygons(drawing) for ring in (part.exterior, *part.interiors)]
    t = np.linspace(0, 1, 17)[:, None]
    bernstein = np.array([1, 3, 3, 1]) * t ** np.arange(4) * (1 - t) ** np.arange(3, -1, -1)
    for ring, cubics in zip(rings, drawing.control_points, strict=True):
        assert shapely.distance(ring, shapely.points(bernstein @ cubics)).max() <= tolerance / 10


@pytest.mark.parametrize("despeckle", [None, 3])
@pytest.mark.parametrize("share", [0.2, 0.4, 0.5, 0.6, 0.8])
def test_pixel_sides_give_valid_polygons_that_cover_the_ink(share, despeckle):
    ink = np.random.default_rng(1).random((70, 90)) < share
    drawing = inkcurve.trace(ink, tolerance=0, despeckle=despeckle)
    features = [shape(feature["geometry"]) for feature in json.loads(drawing.to_bytes("geojson"))["features"]]
    assert [feature.area for feature in features] == [item.area for item in drawing.objects]
    whole = shape(drawing)
    assert shapely.is_valid_reason([whole, *features]).tolist() == ["Valid Geometry"] * (1 + len(features))
    assert all(part.exterior.is_ccw and not any(hole.is_ccw for hole in part.interiors) for part in whole.geoms)
    if despeckle is None:
        y, x = np.indices(ink.shape) + 0.5
        assert (shapely.contains_xy(whole, x, y) == ink).all()


@pytest.mark.parametrize(
    ("world", "bounds"),
    [
        ("2 0 0 -2 500001 3999999", (500004, 3999986, 500020, 3999998)),
        ("0 3 3 0 1.5 1.5", (3, 6, 21, 30)),
        ("1e-7 0 0 -1e-7 8.00000005 46.99999995", (8.0000002, 46.9999993, 8.000001, 46.9999999)),
    ],
)
def test_a_world_file_beside_the_image_is_applied(world, bounds, command):
    ink = np.zeros((9, 12), bool)
    ink[1:7, 2:10] = True
    Path("map.pgw").write_text(world.replace(" ", "\n"))
    drawing = inkcurve.trace(save(ink, "map.png"))
    with pytest.warns(UserWarning, match="degrees"):
        assert polygons(drawing)[0].bounds == pytest.approx(bounds, rel=0, abs=1e-9)
    assert shape(pickle.loads(pickle.dumps(drawing))).bounds == pytest.approx(bounds, rel=0, abs=1e-9)
    assert polygons(drawing, world=None)[0].bounds == (2, 1, 10, 7)
    with pytest.warns(UserWarning, match="degrees"):
        assert drawing.to_bytes("geojson") == command("map.png", "--format", "geojson", "-o", "-")


def test_a_geotiff_places_itself_before_a_world_file(command):
    ink = np.zeros((9, 12), bool)
    ink[1:7, 2:10] = True
    tags = {33550: (2.0, 2.0, 0.0), 33922: (0.0, 0.0, 0.0, 5e5, 4e6, 0.0), 34735: (1, 1, 0, 1, 3072, 0, 1, 32633)}
    Image.fromarray(~ink).save("map.tif", tiffinfo=tags)
    Path("map.tfw").write_text("1 0 0 -1 7 7")
    drawing = pickle.loads(pickle.dumps(inkcurve.trace("map.tif")))
    assert shape(drawing).bounds == (500004, 3999986, 500020, 3999998)
    assert b"EPSG::32633" in drawing.to_bytes("geojson")
    assert polygons(drawing, world=None)[0].bounds == (2, 1, 10, 7)
    assert b"crs" not in drawing.to_bytes("geojson", world=None)
    assert drawing.to_bytes("geojson") == command("map.tif", "--format", "geojson", "-o", "-")


def test_a_bad_world_file_stops_only_the_map():
    Path("map.pgw").write_text("1 2 3")
    drawing = inkcurve.trace(save(noise(9, seed=0), "map.png"))
    drawing.save("map.svg")
    with pytest.raises(ValueError, match=r"map\.pgw.*3 numbers"):
        drawing.save("map.geojson")
    assert not Path("map.geojson").exists()


def test_a_blank_page_is_an_empty_shape(sample_with):
    assert polygons(sample_with(objects=[])) == []
    assert shape(sample_with(objects=[])).is_empty
