"""Converts a folder of scans to SVG on a Dask cluster, and describes each page.

    python dask_archive.py SCANS OUTPUT [--scheduler ADDRESS]

SCANS/a/b.tif becomes OUTPUT/a/b.tif-001.svg and so on, and the descriptors go to OUTPUT/descriptors.jsonl.
Every worker needs inkcurve, and must see both folders under the same paths.
"""

import argparse
import sys
from pathlib import Path

from distributed import Client

import inkcurve

EXTENSIONS = {".bmp", ".gif", ".jpeg", ".jpg", ".pbm", ".pdf", ".pgm", ".png", ".pnm", ".ppm", ".tif", ".tiff", ".webp"}


def convert(scan: Path, stem: Path) -> list[inkcurve.Descriptor] | Exception:
    """Runs on a worker. A bad file's error is its result, so that the other files go on."""
    descriptors = []
    try:
        for number, drawing in enumerate(inkcurve.trace_pages(scan), 1):
            stem.parent.mkdir(parents=True, exist_ok=True)
            drawing.save(f"{stem}-{number:03}.svg")
            if drawing.objects:
                descriptor = inkcurve.describe(drawing)
                descriptor.file, descriptor.page = str(scan), number
                descriptors.append(descriptor)
    except (OSError, ValueError) as error:
        return error
    return descriptors


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scans", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--scheduler", help="the cluster's address; without it, two local processes work")
    arguments = parser.parse_args()
    root, output = arguments.scans.resolve(), arguments.output.resolve()
    scans = sorted(path for path in root.rglob("*") if path.suffix.lower() in EXTENSIONS)
    if not scans:
        parser.error(f"there are no scans in {root}")

    local = {} if arguments.scheduler else {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(arguments.scheduler, **local) as client:
        results = client.gather(client.map(convert, scans, [output / scan.relative_to(root) for scan in scans]))

    failures = [result for result in results if isinstance(result, Exception)]
    descriptors = [item for result in results if not isinstance(result, Exception) for item in result]
    if descriptors:
        inkcurve.save_descriptors(descriptors, output / "descriptors.jsonl")
    print(*failures, f"{len(scans) - len(failures)} converted, {len(failures)} failed", sep="\n", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
