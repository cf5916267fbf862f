"""Every benchmark, one after another. Each also runs alone: python -m benchmarks.pages"""

import os
import platform
import subprocess
import sys

RUNS = [
    ("Issuing a report", [], "documents"),
    ("Pages", [], "pages"),
    ("20 users on SQLite", [], "users"),
    ("20 users on PostgreSQL", ["scripts/with-postgres"], "users"),
    ("The zip and the backup", [], "archives"),
    ("A worker's memory", [], "worker"),
    ("Importing readings", [], "readings"),
    ("Pages with more channels", [], "channels"),
    ("Live posts on SQLite", [], "live"),
    ("Live posts on PostgreSQL", ["scripts/with-postgres"], "live"),
]


def main() -> int:
    print(
        f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, "
        f"Python {platform.python_version()}, load {os.getloadavg()[0]:.1f}"
    )
    missed = []
    for title, wrapper, module in RUNS:
        print(f"\n== {title}", flush=True)
        command = [*wrapper, sys.executable, "-m", f"benchmarks.{module}"]
        if subprocess.run(command, check=False).returncode:
            missed.append(title)
    print(f"\nMissed or failed: {'; '.join(missed)}." if missed else "\nEvery target holds.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
