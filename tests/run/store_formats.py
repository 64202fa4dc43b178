"""Stores each kind of result, and an unfinished run, in today's formats, for later releases to be tested on.

usage: python tests/run/store_formats.py build/orbitsweep tests/run/stored/NEW_FOLDER

Run it after `make test`, whenever a format's version rises. What a release has stored is never made again.
"""

import json
import subprocess
import sys
from pathlib import Path

from long_runs import SLOWLY, held

# Regular orbits, so that a release whose round-off differs still agrees. The first system's dust escapes.
STUDY = {
    "bodies": [
        {"name": "star", "m": 1},
        {"name": "b", "m": 1e-5, "a": 1, "e": 0.05, "tau_a": -1e6, "tau_e": -1e5},
        {"name": "dust", "a": 4},
    ],
    "effects": [{"type": "modify_orbits_forces"}],
    "integrator": {"type": "wh", "dt": 0.125, "corrector": 3},
    "t_end": 16384,
    "outputs": {"count": 4},
    "stop": {"escape_distance": 5},
    "sweep": {"grid": {"dust.e": [0.5, 0.01, 0.02]}},
}
RESULT_OF_TABLE = dict.fromkeys(("final", "series", "summary", "events"), "finished.nc") | {
    "budget": "dissipation.nc",
    "convergence": "converge.nc",
}


def main(command, folder):
    folder.mkdir(parents=True)
    study, result, unfinished = (folder / name for name in ("study.json", "finished.nc", "unfinished.nc"))
    study.write_text(json.dumps(STUDY, indent=1) + "\n")
    subprocess.run([command, "run", study, "-o", result], check=True)
    for kind, *flags in (["dissipation"], ["converge", "--dt=0.25,0.125", "--tolerance=1e-6"]):
        subprocess.run(
            [command, kind, study, "-o", folder / f"{kind}.nc", "--set=t_end=64", *flags], check=True
        )
    for table, file in RESULT_OF_TABLE.items():
        with (folder / f"{table}.csv").open("w") as export:
            subprocess.run([command, "export", folder / file, "--table", table], stdout=export, check=True)
    with held(command, "run", study, "-o", unfinished, *SLOWLY, count=4) as process:
        process.terminate()
    assert not unfinished.exists(), "the run ended before it could be stopped"


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
