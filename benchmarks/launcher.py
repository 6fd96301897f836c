"""`launcher.py TIMEOUT COMMAND...` runs a command, then prints its seconds, peak MB and exit status."""

import json
import resource
import subprocess
import sys
import threading
import time

if __name__ == "__main__":
    started = time.perf_counter()
    process = subprocess.Popen(sys.argv[2:])
    killer = threading.Timer(float(sys.argv[1]), process.kill)
    killer.start()
    status = process.wait()
    seconds = time.perf_counter() - started
    killer.cancel()
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print("\n" + json.dumps([seconds, peak / 1e6, status]), end="")
