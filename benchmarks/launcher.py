"""Runs a command, and prints its status, its seconds and the peak bytes of its largest process.

A child starts with its parent's peak memory on record, so the parent must be as small as this one.
"""

import resource
import subprocess
import sys
import time

with open("out", "wb") as output:
    started = time.perf_counter()
    status = subprocess.call(sys.argv[1:], stdout=output)
    seconds = time.perf_counter() - started
print(
    status, seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
)
