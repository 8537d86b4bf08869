import subprocess
import sys

import psutil

from benchmarks.measure import report

USUAL = ("kernel", "twin", "slider", "budget", "areas", "load")

for name in sys.argv[1:] or USUAL:
    # Each in a process of its own: a child's peak memory starts from its parent's.
    run = f"from benchmarks.{name} import __doc__, main; print(f'\\n{{__doc__}}'); main()"
    psutil.cpu_times_percent()
    subprocess.run([sys.executable, "-c", run], check=True)
    if stolen := getattr(psutil.cpu_times_percent(), "steal", 0):
        report("Processor time that the host gave to other machines", f"{stolen:.0f}%")
