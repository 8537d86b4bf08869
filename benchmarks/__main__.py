import sys
from importlib import import_module

USUAL = ("kernel", "slider")

for name in sys.argv[1:] or USUAL:
    module = import_module(f"benchmarks.{name}")
    print(f"\n{module.__doc__}")
    module.main()
