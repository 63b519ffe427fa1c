"""Maps that GDAL wrote land where GDAL reads them to be."""

import json
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image

import inkcurve

UTM = "-a_srs EPSG:32633 -a_ullr 500000 4000000 501000 3999400"
DEGREES = "-a_srs EPSG:4326 -a_ullr 8 47 8.1 46.97"
POINTS = "-a_srs EPSG:32633 -gcp 0 0 500 900 -gcp 100 0 700 950 -gcp 0 60 530 780"
JP2 = "-co REVERSIBLE=YES -co QUALITY=100"
WORLD = "10\n1\n2\n-10\n500005\n3999995\n"
MOVED = "<GeoTransform>7000, 2, 0, 9000, 0, -3</GeoTransform>"
# Left, top, right and bottom, in the pixels as they are stored.
INK = (20, 10, 50, 30)


def gdal(line, given=""):
    return subprocess.run(line.split(), input=given, check=True, capture_output=True, text=True).stdout


def picture():
    luma = np.full((60, 100), 255, np.uint8)
    luma[INK[1] : INK[3], INK[0] : INK[2]] = 40
    return luma


def assert_placed_as_by_gdal(name, program, epsg):
    corners = "".join(f"{x} {y}\n" for x in INK[::2] for y in INK[1::2])
    places = np.loadtxt(gdal(f"gdaltransform -order 1 -output_xy {name}", corners).splitlines())
    expected = shapely.MultiPoint(places).convex_hull
    run = subprocess.run([program, name, "--tolerance", "0", "-o", "map.geojson"], check=True, capture_output=True)
    collection = json.loads(Path("map.geojson").read_text())
    [found] = [shapely.geometry.shape(feature["geometry"]) for feature in collection["features"]]
    assert found.symmetric_difference(expected).area < 1e-3 * expected.area
    assert (b"degrees" in run.stderr) == ("crs" not in collection) == (epsg is None)
    if epsg:
        assert gdal("gdalsrsinfo -o epsg map.geojson").split()[-1] == f"EPSG:{epsg}"
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert inkcurve.trace(name, tolerance=0).to_bytes("geojson") == Path("map.geojson").read_bytes()
    assert len(caught) == (epsg is None)


@pytest.mark.parametrize(
    ("name", "flags", "epsg"),
    [
        ("map.tif", f"{UTM} -mo AREA_OR_POINT=Point", 32633),
        ("map.tif", "-a_srs EPSG:2263 -a_ullr 980000 200000 981000 199400", 2263),
        ("map.tif", "-a_srs ESRI:102003 -a_ullr 5000 4000 6000 3400", None),
        ("map.tif", f"{UTM} -co PROFILE=BASELINE", 32633),
        ("map.png", UTM, 32633),
        ("map.png", POINTS, 32633),
        ("map.bmp", DEGREES, 4326),
        ("map.jp2", f"{UTM} {JP2} -co GMLJP2=NO", 32633),
        ("map.jp2", f"{UTM} {JP2} -co GeoJP2=NO", 32633),
        ("map.jp2", f"{DEGREES} {JP2} -co GeoJP2=NO", 4326),
    ],
)
def test_what_gdal_writes(program, name, flags, epsg):
    Image.fromarray(picture()).save("plain.png")
    gdal(f"gdal_translate {flags} plain.png {name}")
    assert_placed_as_by_gdal(name, program, epsg)


@pytest.mark.parametrize(
    ("entries", "epsg"), [(MOVED, 32633), ("<SRS>EPSG:25832</SRS>", 25832), ("<Metadata/>", 32633)]
)
def test_an_aux_xml_file_comes_first(program, entries, epsg):
    Image.fromarray(picture()).save("plain.png")
    gdal(f"gdal_translate {UTM} plain.png map.tif")
    Path("map.tfw").write_text(WORLD)
    Path("map.tif.aux.xml").write_text(f"<PAMDataset>{entries}</PAMDataset>")
    assert_placed_as_by_gdal("map.tif", program, epsg)


@pytest.mark.parametrize(
    ("name", "orientation", "sidecar", "content"),
    [
        ("map.tif", 6, "map.tfw", WORLD),
        ("map.tif", 3, "map.tif.aux.xml", f"<PAMDataset>{MOVED}</PAMDataset>"),
        ("map.png", 7, "map.pgw", WORLD + "100\n60\n"),
        ("map.png", 1, "map.wld", WORLD.replace("\n", " metres\r\n\r\n")),
    ],
)
def test_a_sidecar_places_the_pixels_as_they_are_stored(program, name, orientation, sidecar, content):
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(picture()).save(name, exif=exif)
    Path(sidecar).write_text(content)
    assert_placed_as_by_gdal(name, program, None)


@pytest.mark.parametrize("flags", ["-a_nodata 0", "-mask 1 --config GDAL_TIFF_INTERNAL_MASK YES"])
def test_missing_data_is_no_shape(program, flags):
    luma = picture()
    luma[:, 80:] = 0
    Image.fromarray(luma).save("plain.png")
    gdal(f"gdal_translate {UTM} {flags} plain.png map.tif")
    assert_placed_as_by_gdal("map.tif", program, 32633)


def test_a_bad_aux_xml_file_is_named():
    Image.fromarray(picture()).save("map.png")
    Path("map.png.aux.xml").write_text("<PAMDataset><GeoTransform>1, 2</GeoTransform></PAMDataset>")
    with pytest.raises(ValueError, match=r"map\.png\.aux\.xml.*six numbers"):
        inkcurve.trace("map.png").to_bytes("geojson")
