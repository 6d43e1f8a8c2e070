"""For your own CI: fail unless every rule in a file is reversible at its size.

`verify --file` exits 0 once all rows are decided, whatever the verdicts, so this reads its JSON.
Usage: python guard_rules.py FILE [options of verify, such as -n 257]
"""

import json
import subprocess
import sys

command = [sys.executable, "-m", "carev_sat", "verify", "--cross-check", "--json", "--file", *sys.argv[1:]]
done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
rows = [json.loads(line) for line in done.stdout.splitlines()]
for row in rows:
    if witness := row.get("witness"):
        print(f"line {row['line']}: irreversible at n = {row['n']}, as {witness['a']} and {witness['b']} collide")

reversible = sum(row.get("reversible") is True for row in rows)
print(f"{reversible} of {len(rows)} rules are reversible")
sys.exit(done.returncode or not 0 < reversible == len(rows))
