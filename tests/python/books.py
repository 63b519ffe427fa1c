"""Makes scanned PDFs, and reads PDFs with poppler, Ghostscript and qpdf."""

import json
import re
import subprocess
import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

TEXT = "the quick brown fox jumps over lazy dogs while seven old monks copy their books by hand"
HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"
# 600 × 400 pixels at 300 dpi.
SCAN = "q 144 0 0 96 0 0 cm /Scan Do Q "
HIDDEN = "BT 3 Tr /F 9 Tf 12 70 Td (hidden words) Tj ET "
RENDERERS = {
    "poppler": "pdftoppm -gray -r {dpi} -f {page} -l {page} -singlefile {path} out",
    "ghostscript": "gs -q -sDEVICE=pgmraw -r{dpi} -dFirstPage={page} -dLastPage={page} -o out.pgm {path}",
}


def run(line):
    result = subprocess.run(line.split(), capture_output=True, text=True, check=True)
    assert not result.stderr.replace("no word list\n", "")
    return result.stdout


def typeset(seed=0, size=(600, 400)):
    """A 1-bit page of text at 300 dpi."""
    page, random = Image.new("1", size, 1), np.random.default_rng(seed)
    for top in range(30, size[1] - 100, 48):
        line = " ".join(random.choice(TEXT.split(), size[0] // 130))
        ImageDraw.Draw(page).text((30, top), line, font=ImageFont.load_default(40))
    return page


def stream(data, entries=""):
    data = data.encode() if isinstance(data, str) else data
    return f"<<{entries}/Length {len(data)}>>stream\n".encode() + data + b"\nendstream"


def write(path, pages, catalogue="", trailer="", image=None, **more):
    """Writes a PDF. A page is its content, or that and its entries.

    `@name` refers to an object of `more`, or to the page `p0`, `p1` and so on. All pages share one list of resources,
    with `/Scan`, `/F`, and each object called `form…`.
    """
    image = image or typeset()
    layout = {"1": "/ColorSpace/DeviceGray/BitsPerComponent 1", "L": "/ColorSpace/DeviceGray/BitsPerComponent 8"}
    entries = f"/Subtype/Image/Width {image.width}/Height {image.height}/Filter/FlateDecode{layout[image.mode]}"
    forms = "".join(f"/{name} @{name}" for name in more if name.startswith("form"))
    kids = " ".join(f"@p{index}" for index in range(len(pages)))
    objects = {
        "root": f"<</Type/Catalog/Pages @tree{catalogue}>>",
        "tree": f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]/MediaBox[0 0 144 96]/Resources @shared>>",
        "shared": f"<</XObject<</Scan @scan{forms}>>/Font<</F{HELVETICA}>>>>",
        **more,
    }
    for index, page in enumerate(pages):
        content, own = (page, "") if isinstance(page, str) else page
        objects[f"p{index}"] = f"<</Type/Page/Parent @tree/Contents @c{index}{own}>>"
        objects[f"c{index}"] = stream(content)
    numbers = {name: number for number, name in enumerate([*objects, "scan"], 1)}

    def linked(text):
        text = text.encode() if isinstance(text, str) else text
        return re.sub(rb"@(\w+)", lambda found: b"%d 0 R" % numbers[found[1].decode()], text)

    data, table = b"%PDF-1.7\n", b"0000000000 65535 f \n"
    for number, body in enumerate([*map(linked, objects.values()), stream(zlib.compress(image.tobytes()), entries)], 1):
        table += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    end = linked(f"trailer\n<</Size {len(numbers) + 1}/Root @root{trailer}>>\nstartxref\n{len(data)}\n%%EOF\n")
    Path(path).write_bytes(data + b"xref\n0 %d\n" % (len(numbers) + 1) + table + end)
    return path


def render(path, renderer="poppler", page=1, dpi=600):
    run(RENDERERS[renderer].format(path=path, page=page, dpi=dpi))
    return np.asarray(Image.open("out.pgm")).copy()


def assert_lies_over(traced, scan, page=1):
    """In both renderers the ink is the scan's but for its edges, and its centre is within 0.6 pixels at 300 dpi.

    poppler itself moves an image that lies askew by half a pixel.
    """
    for renderer in RENDERERS:
        own, other = (render(path, renderer, page, 1200) < 128 for path in (traced, scan))
        assert own.shape == other.shape
        assert (own & other).sum() > 0.75 * (own | other).sum()
        assert np.abs(np.argwhere(own).mean(axis=0) - np.argwhere(other).mean(axis=0)).max() < 2.4


def words(path):
    """Each word with its box."""
    found = re.findall(r'xMin="(.*)" yMin="(.*)" xMax="(.*)" yMax="(.*)">(.*)<', run(f"pdftotext -bbox {path} -"))
    return [(word, *(round(float(side), 2) for side in box)) for *box, word in found]


def structure(path):
    """What qpdf tells of a file, which must be sound."""
    assert "No syntax or stream encoding errors" in run(f"qpdf --check {path}")
    return json.loads(run(f"qpdf --json=2 {path}"))


def objects(path):
    """The dictionary or other value of each object."""
    found = structure(path)["qpdf"][1].values()
    return [item["stream"]["dict"] if "stream" in item else item["value"] for item in found]


def having(path, key, value):
    return [item for item in objects(path) if isinstance(item, dict) and item.get(key) == value]


def bookmarks(path):
    """Each title with its page and those below it."""

    def tree(items):
        return [(item["title"], item["destpageposfrom1"], *tree(item["kids"])) for item in items]

    return tree(structure(path)["outlines"])
