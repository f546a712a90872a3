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
    for name, time in zip(("--help", "solve example-1"), times, strict=True):
        report(f"`isodyne {name}`", f"{time:.2f} s, {time / bare:.1f} × `import numpy, ducc0`")
    green = python("-m", "isodyne_app", "solve", "example-2", "--method", "green", "--mesh", "triangles:98")
    report("`solve example-2 --method green --mesh triangles:98`", f"{seconds(green):.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        report("`isodyne paper`", f"{seconds(python('-m', 'isodyne_app', 'paper', '--out', folder)):.0f} s")
