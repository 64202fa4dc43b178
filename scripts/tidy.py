"""Runs clang-tidy on every translation unit of a build folder, or on those whose path holds a given word.

usage: tidy.py BUILD_FOLDER [WORD...]
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def as_clang_cuda(nvcc: list[str], stubs: Path) -> list[str]:
    """The command with which clang reads what nvcc compiles."""
    toolkit = next(Path(word) for word in nvcc if word.endswith("nvcc")).resolve().parent.parent
    # clang's CUDA prelude includes a header that CUDA 13 has dropped.
    (stubs / "texture_fetch_functions.h").touch()
    return [
        *("clang++", "-x", "cuda", "--cuda-host-only", f"--cuda-path={toolkit}", "-nocudalib", "-std=c++20"),
        *("--cuda-gpu-arch=sm_75", "-Wno-unknown-cuda-version", "-D_ALLOW_UNSUPPORTED_LIBCPP"),
        *(f"-isystem{toolkit}/include/cccl", f"-idirafter{stubs}"),
        *(word for word in nvcc if word.startswith(("-I", "-D"))),
    ]


def write_database(build: Path, folder: Path) -> list[Path]:
    """Lists each of the project's sources once, with a command that clang understands."""
    entries = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"]).resolve()
        # A unity file in the build folder includes several of the project's sources.
        if file.parent.name == "Unity" or (file.is_relative_to(ROOT) and not file.is_relative_to(build)):
            words = shlex.split(entry["command"])
            if file.suffix == ".cu":
                words = [*as_clang_cuda(words, folder), "-c", str(file)]
            entries[file] = {"directory": entry["directory"], "file": str(file), "arguments": words}
    (folder / "compile_commands.json").write_text(json.dumps(list(entries.values())))
    return sorted(entries)


def is_clean(database: Path, file: Path) -> bool:
    # g++'s warnings are the build's business, and clang does not know all its flags.
    command = ["clang-tidy-19", "--quiet", "-p", str(database), "--extra-arg=-w", str(file)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    build, words = Path(sys.argv[1]).resolve(), sys.argv[2:] or [""]
    database = build / "tidy"
    database.mkdir(exist_ok=True)
    files = write_database(build, database)
    files = [file for file in files if any(word in str(file) for word in words)]
    with ThreadPoolExecutor(int(os.environ.get("JOBS", len(os.sched_getaffinity(0))))) as pool:
        clean = list(pool.map(lambda file: is_clean(database, file), files))
    print(f"clang-tidy: {sum(clean)} of {len(files)} files are clean")
    return 0 if files and all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
