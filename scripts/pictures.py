"""Makes the README's pictures in docs/pictures, from the bundled sample and from images that it draws itself.

    .venv/bin/python scripts/pictures.py

It needs Pillow, NumPy, potrace, rsvg-convert and the font DejaVu Serif. It runs the program whose absolute path is
in INKCURVE, or else builds it.
"""

import base64
import contextlib
import io
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageFilter

ROOT = Path(__file__).resolve().parents[1]
# The size of every image, and the height of a caption, in the image's pixels.
WIDTH, HEIGHT, CAPTION = 220, 130, 16
BLUE, RED, ORANGE, GREY = "#1565c0", "#e8412c", "#ef8a00", "#e2e2e2"
PENS = [BLUE, RED, "#2e9e44", ORANGE, "#8e44ad", "#00a0a8", "#d81b8c", "#6d4c41"]

SKETCH = """<g fill="none" stroke="black" stroke-width="3.6" stroke-linecap="round" stroke-linejoin="round">
<circle cx="34" cy="28" r="15"/><path d="M14 86H128L110 106H32ZM76 86V12L120 74H76"/>
<path d="M10 120q12-10 24 0t24 0t24 0t24 0t24 0M150 20L206 52M150 52L206 20"/>
<path d="M144 110C168 110 180 68 167 68S158 112 178 110S204 78 194 78S190 112 210 110"/></g>"""

PART = """<path transform="rotate(-6 110 65)" fill-rule="evenodd" d="M32 22H160A43 43 0 0 1 160 108H32
A14 14 0 0 1 18 94V36A14 14 0 0 1 32 22ZM136 65A24 24 0 0 0 184 65A24 24 0 0 0 136 65Z
M52 51A14 14 0 0 0 52 79H98A14 14 0 0 0 98 51Z"/>"""

# Closed paths in a square of 100.
SHAPES = {
    "fish": "M4 50Q20 28 42 30L54 14L58 33Q70 38 76 46L96 28Q88 50 96 72L76 55Q66 66 52 68L50 82L38 70Q16 70 4 50Z",
    "bird": "M4 36L16 30Q24 16 36 32L42 42L70 8L66 48L96 52L86 66L62 64Q30 82 18 40Z",
    "plane": "M50 4Q57 8 56 36L96 60V68L56 56L55 80L68 90V95L50 90L32 95V90L45 80L44 56L4 68V60L44 36Q43 8 50 4Z",
    "key": "M40 44A19 19 0 1 0 40 56H68V70H76V56H82V74H90V56H97V44Z",
    "fir": "M50 4L70 32H60L80 58H68L90 82H56V97H44V82H10L32 58H20L40 32H30Z",
    "cat": "M22 8L32 18H42L52 8Q58 32 48 42Q74 54 72 84Q88 82 86 56H94Q98 94 66 94H24Q16 64 27 42Q16 32 22 8Z",
}
# The fish at a slant, without its head.
QUERY = f"""<g transform="translate(100 100) rotate(-50) skewX(15) scale(-1.7 1.4) translate(-50 -50)">
<path d="{SHAPES["fish"]}"/><path d="M-9 0H20L32 100H-9Z" fill="white"/></g>"""


def run(*command: str, source: bytes = b"") -> bytes:
    return subprocess.run(command, input=source, stdout=subprocess.PIPE, check=True).stdout


def inkcurve(*arguments: str, source: bytes = b"") -> bytes:
    cargo = ["cargo", "run", "--quiet", "--manifest-path", str(ROOT / "Cargo.toml"), "--"]
    return run(*([os.environ["INKCURVE"]] if "INKCURVE" in os.environ else cargo), *arguments, source=source)


def encoded(image: Image.Image, kind: str = "png") -> bytes:
    image.save(file := io.BytesIO(), kind)
    return file.getvalue()


def rendered(svg: bytes, zoom: float) -> Image.Image:
    return Image.open(io.BytesIO(run("rsvg-convert", "-b", "white", "-z", str(zoom), source=svg))).convert("RGB")


def drawn(content: str, width: int = WIDTH, height: int = HEIGHT, zoom: float = 1) -> Image.Image:
    style = 'font-family="sans-serif" font-size="9" text-anchor="middle"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" {style}>{content}</svg>'
    return rendered(svg.encode(), zoom)


def scanned(image: Image.Image, grain: float) -> Image.Image:
    """As a scanner's black-and-white mode would store it. The grain is a standard deviation in luma."""
    luma = np.asarray(image.convert("L").filter(ImageFilter.GaussianBlur(0.6)))
    return Image.fromarray(luma + np.random.default_rng(1).normal(0, grain, luma.shape) >= 128)


def traced(scan: Image.Image, *flags: str) -> Any:
    return json.loads(inkcurve("-", "--format", "json", *flags, source=encoded(scan)))


def paths(drawing: Any) -> list[Any]:
    return [path for item in drawing["objects"] for path in [item["outer"], *item["holes"]]]


def data(segments: Any) -> str:
    steps = (item["type"][0].upper() + " ".join(f"{x} {y}" for x, y in item["points"][1:]) for item in segments)
    return "M{} {}".format(*segments[0]["points"][0]) + "".join(steps)


def dots(points: Any, colour: str = RED) -> str:
    return "".join(f'<circle cx="{x}" cy="{y}" r="1.1" fill="{colour}"/>' for x, y in points)


def pixels(scan: Image.Image) -> str:
    large = encoded(scan.resize((4 * WIDTH, 4 * HEIGHT), Image.Resampling.NEAREST))
    return f'<image width="{WIDTH}" height="{HEIGHT}" href="data:image/png;base64,{base64.b64encode(large).decode()}"/>'


def save(image: Image.Image, name: str) -> None:
    image.quantize(64, Image.Quantize.MAXCOVERAGE).save(ROOT / "docs/pictures" / name, optimize=True)


def save_row(panels: dict[str, str], name: str) -> None:
    """Puts drawings side by side, each above its caption."""
    content = "".join(
        f'<g transform="translate({index * WIDTH})">{panel}<text x="{WIDTH / 2}" y="{HEIGHT + 10}">{caption}</text></g>'
        for index, (caption, panel) in enumerate(panels.items())
    )
    save(drawn(content, len(panels) * WIDTH, HEIGHT + CAPTION, zoom=2), name)


def potrace(scan: Image.Image) -> tuple[str, int]:
    """Its drawing with the nodes marked, and its number of segments."""
    svg = run("potrace", "--svg", "--flat", source=encoded(scan, "ppm")).decode()
    [path] = re.findall(r' d="([^"]*)"', svg)
    pen, nodes = np.zeros(2), []
    for command, numbers in re.findall(r"([Mmlc])([-\d\s]+)", path):
        points = np.array(numbers.split(), float).reshape(-1, 2)
        for step in points[2::3] if command == "c" else points:
            pen = step if command == "M" else pen + step
            if command in "lc":
                nodes.append((pen[0] / 10, HEIGHT - pen[1] / 10))
    return f'<path transform="matrix(.1 0 0 -.1 0 {HEIGHT})" d="{path}"/>{dots(nodes)}', len(nodes)


def outlines() -> None:
    scan = Image.open(ROOT / "fixtures/sample.png").convert("1")
    loops = [path["segments"] for path in paths(traced(scan))]
    nodes = [segment["points"][0] for loop in loops for segment in loop]
    ours, (theirs, count) = f'<path d="{"".join(map(data, loops))}"/>{dots(nodes)}', potrace(scan)
    panels = {"Scan": pixels(scan), f"potrace: {count} segments": theirs, f"inkcurve: {len(nodes)} segments": ours}
    save_row(panels, "outlines.png")


def letters() -> None:
    # The picture shows one corner of a page, on which each word stands many times.
    words = ["sharper", "letters", "from", "all", "copies"]
    lines = [" ".join(words[(line + word) % 5] for word in range(10)) for line in range(0, 48, 2)]
    style = 'font-family="DejaVu Serif" font-size="32" text-anchor="start" letter-spacing="1.63"'
    text = "".join(f'<text x="8" y="{34 + 42.3 * index}">{line}</text>' for index, line in enumerate(lines))
    page = drawn(f'<g {style} transform="rotate(0.3)">{text}</g>', 1300, 1040, zoom=4).reduce(4)
    scan = scanned(page, grain=22)
    panels = {"Scan": pixels(scan.crop((0, 0, WIDTH, HEIGHT)))}
    for caption, flags in ("Each letter alone", ["--no-share"]), ("Each from all its copies", []):
        path = "".join(data(path["segments"]) for path in paths(traced(scan, *flags)))
        panels[caption] = f'<path d="{path}"/>'
    zoomed = '<svg width="{}" height="{}" viewBox="0 0 156 92" preserveAspectRatio="xMinYMin slice">{}</svg>'
    save_row({caption: zoomed.format(WIDTH - 8, HEIGHT, panel) for caption, panel in panels.items()}, "letters.png")


def centre_lines() -> None:
    scan = scanned(drawn(SKETCH), grain=8)
    drawing = traced(scan, "--centreline")
    strokes = [stroke["path"]["segments"] for stroke in drawing["strokes"]]
    panel = f'<g opacity="0.12">{pixels(scan)}</g>'
    panel += f'<path d="{"".join(data(path["segments"]) for path in paths(drawing))}"/>'
    for index, segments in enumerate(strokes):
        panel += f'<path d="{data(segments)}" fill="none" stroke="{PENS[index % len(PENS)]}" stroke-width="1.2"/>'
    save_row({"Scan": pixels(scan), f"{len(strokes)} strokes": panel}, "centre-lines.png")


def arcs() -> None:
    scan = scanned(drawn(PART), grain=0)
    loops = paths(traced(scan))
    panel = f'<path d="{"".join(data(loop["segments"]) for loop in loops)}" fill="{GREY}"/>'
    for loop in loops:
        for segment in loop["segments"]:
            panel += f'<path d="{data([segment])}" fill="none" stroke="{BLUE if segment["type"] == "line" else RED}"/>'
        for arc in loop.get("arcs", []):
            segments, centre = loop["segments"][slice(*arc["segments"])], np.array(arc["centre"])
            panel += f'<path d="{data(segments)}" fill="none" stroke="{ORANGE}" stroke-width="1.4"/>'
            # The radius stands just inside the middle of its arc, or of a circle's first quarter.
            ahead = np.subtract(arc["end"], arc["start"]) * (1 if arc["clockwise"] else -1)
            outward = np.array([ahead[1], -ahead[0]]) / np.hypot(*ahead) if ahead.any() else np.array([0, -1])
            x, y = centre + outward * (arc["radius"] - 10)
            panel += f'<text x="{x}" y="{y + 2}" font-size="6.5">{arc["radius"]:.1f}</text>'
    save_row({"Scan": pixels(scan), "Lines, and arcs with their radii in pixels": panel}, "arcs.png")


def match() -> None:
    # The preview shows the files' names, so they are relative.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("shapes").mkdir()
        for name, path in SHAPES.items():
            drawn(f'<path transform="scale(2)" d="{path}"/>', 200, 200).save(f"shapes/{name}.png")
        scanned(drawn(QUERY, 200, 200), grain=8).save("torn.png")
        inkcurve("match", "torn.png", "--gallery", "shapes", "--partial", "--top", "4", "--preview", "match.svg")
        save(rendered(Path("match.svg").read_bytes(), zoom=1.375), "match.png")


if __name__ == "__main__":
    for picture in outlines, letters, centre_lines, arcs, match:
        picture()
