"""How long the commands take to start."""

import subprocess
import sys
import tempfile

from measure import report, seconds, side_by_side


def python(*words):
    return lambda: subprocess.run([sys.executable, *words], capture_output=True, check=True)


def run():
    commands = python("-m", "isodyne_app", "--help"), python("-m", "isodyne_app", "solve", "example-1")
    bare, *times = side_by_side(python("-c", "import numpy, ducc0"), *commands, rounds=9)
    for name, time, target in zip(("--help", "solve example-1"), times, (2, 4), strict=True):
        report(f"`isodyne {name}`", f"{time:.2f} s, {time / bare:.1f} × `import numpy, ducc0`", f"{target} ×")
    green = python("-m", "isodyne_app", "solve", "example-2", "--method", "green", "--mesh", "triangles:98")
    report("`solve example-2 --method green --mesh triangles:98`", f"{seconds(green):.1f} s", "a few seconds")
    with tempfile.TemporaryDirectory() as folder:
        report("`isodyne paper`", f"{seconds(python('-m', 'isodyne_app', 'paper', '--out', folder)):.0f} s", "60 s")
