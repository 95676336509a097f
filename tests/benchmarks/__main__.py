"""Run the named benchmarks, or all of them: python -m tests.benchmarks [NAME ...]"""

import importlib
import pkgutil
import sys
from pathlib import Path

modules = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
for name in sys.argv[1:] or [name for name in modules if not name.startswith("_")]:
    print(f"\n== {name}", flush=True)
    importlib.import_module(f"tests.benchmarks.{name}").main()
