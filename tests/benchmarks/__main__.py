"""Print the table of docs/performance.md: python tests/benchmarks [series start reading survey explorer]"""

import importlib
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))
print("| Work | Measured | Target |\n|---|---|---|")
for name in sys.argv[1:] or ["series", "start", "reading", "survey", "explorer"]:
    importlib.import_module(name).run()
