"""Threads, processes, optional packages, stubs and the manual."""

import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import inkcurve
from pictures import ROOT, noise, save, scan


def test_other_threads_run_while_rust_works():
    document = inkcurve._native.Document(save(noise(400, seed=0), "noise.png"), {})
    start, ran = threading.Event(), threading.Event()
    interval = sys.getswitchinterval()
    # No thread is now made to give up the interpreter's lock: the other runs only if the trace releases it.
    sys.setswitchinterval(1000)
    try:
        other = threading.Thread(target=lambda: start.wait() and ran.set())
        other.start()
        start.set()
        assert any(document.trace(0) and ran.is_set() for _ in range(50))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_agree():
    masks = [noise(50, seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(inkcurve.trace, masks)) == [inkcurve.trace(mask) for mask in masks]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_child_processes_work_after_their_parent_has(method):
    expected = inkcurve.trace(scan())
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(inkcurve.trace, [scan()]).get(timeout=300) == expected


def test_only_numpy_is_needed():
    program = """
import sys
sys.modules.update(sklearn=None, PIL=None, scipy=None)
from inkcurve import *
print(len(trace([[False, False], [True, True]], despeckle=0).objects))
try:
    from inkcurve import ShapeDescriptor
except ImportError as error:
    print(error)
"""
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert output.startswith("1\nShapeDescriptor needs scikit-learn")


def test_the_stubs_match_the_native_module():
    check = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", "pyproject.toml", "inkcurve._native"]
    subprocess.run(check, cwd=ROOT, check=True)
