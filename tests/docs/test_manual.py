"""Runs the manual: each page's blocks in order, in a folder that holds a copy of examples/.

A shell block, or one with no language, runs in bash, and a `python` block in a namespace that the page
shares. A `json` or `jsonc` block is a study, and a `text` block holds keys to add to SMALL_STUDY. Any other
block fails, unless one of these marks stands before it:

    <!-- file: NAME -->       saves it, for a later block to use
    <!-- from: PATH -->       it must be an excerpt of that source, which other tests compile
    <!-- not run: REASON -->  exempts it; of a shell block, the syntax and our flags are still checked

With ORBITSWEEP_REDRAW=1, the pages' pictures replace those in docs/images.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import manual
import matplotlib.pyplot as plt
import pytest

SHELLS = ("sh", "bash", "shell", "console", "")
SMALL_STUDY = {
    "units": {"length": "au", "time": "yr", "mass": "msun"},
    "parameters": {"tolerance": 0.01},
    "bodies": [{"name": "star", "m": 1}, {"name": "b", "m": 1e-5, "a": 1}, {"name": "c", "m": 1e-5, "a": 2}],
    "integrator": {"type": "wh", "dt": 0.04},
    "t_end": 1,
}
every_page = pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.name)


def shell(script, where):
    done = subprocess.run(["bash", "-e", "-c", script], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, f"{where}\n{script}\n{done.stderr}"


def check_without_running(script, where):
    done = subprocess.run(["bash", "-n"], input=script, capture_output=True, text=True)
    assert done.returncode == 0, f"{where}\n{done.stderr}"
    for command, arguments in re.findall(r"orbitsweep ([a-z]+) (.*)", script.replace("\\\n", "")):
        done = subprocess.run(["orbitsweep", command, "--help"], capture_output=True, text=True)
        assert f"Usage: orbitsweep {command} " in done.stdout, f"{where}: there is no command {command}"
        flag = r"(?<![\w-])--?[a-z][a-z-]*"
        assert set(re.findall(flag, arguments)) <= set(re.findall(flag, done.stdout)), where


def run_page(name, text):
    namespace = {"__name__": "__main__"}
    blocks = manual.blocks(text)
    for index, block in enumerate(blocks):
        where = f"{name}:{block.line}"
        is_study = block.language in ("json", "jsonc")
        file = block.file or (f"block-{block.line}.json" if is_study else None)
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(block.text, encoding="utf-8")
        if block.exempt:
            if block.language in SHELLS:
                check_without_running(block.text, where)
        elif block.source:
            source = (manual.ROOT / block.source).read_text(encoding="utf-8")
            assert " ".join(block.text.split()) in " ".join(source.split()), f"{where}: not in {block.source}"
        elif is_study:
            run_later = any(
                re.search(rf"(run|converge|dissipation)\W+{re.escape(file)}", later.text) and not later.exempt
                for later in blocks[index + 1 :]
            )
            if not run_later:
                shell(f"orbitsweep run {file} -o block-{block.line}.nc --quiet", where)
        elif block.language in SHELLS and not block.file:
            shell(block.text, where)
        elif block.language == "python":
            exec(compile(block.text, where, "exec"), namespace)
        elif block.language == "text" and not block.file:
            assert block.text.startswith('"'), f"{where}: these are no keys of a study"
            Path("keys.json").write_text(json.dumps(SMALL_STUDY | json.loads(f"{{{block.text}}}")))
            shell("orbitsweep run keys.json --force --quiet", where)
        else:
            assert block.file, f"{where}: no test covers this {block.language} block"


@pytest.fixture
def scratch(tmp_path, monkeypatch, orbitsweep):
    shutil.copytree(manual.ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(orbitsweep.path.parent), prepend=os.pathsep)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    plt.switch_backend("agg")
    yield
    plt.close("all")


@every_page
def test_blocks_run(page, scratch):
    text = page.read_text(encoding="utf-8")
    run_page(page.name, text)
    for picture in re.findall(r"\(images/(.+?)\)", text) if "savefig" in text else []:
        assert Path(picture).exists(), f"{page.name} does not draw the {picture} that it shows"
        if os.environ.get("ORBITSWEEP_REDRAW"):
            shutil.copy(picture, page.parent / "images")


@every_page
def test_relative_links_lead_somewhere(page):
    for link in manual.links(page.read_text(encoding="utf-8")):
        if re.match(r"[a-z]+:", link):
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), f"{page.name}: {link}"
        if anchor and target.suffix == ".md":
            assert anchor in manual.anchors(target.read_text(encoding="utf-8")), f"{page.name}: {link}"


def test_every_page_is_in_the_index():
    index = manual.ROOT / "docs/index.md"
    linked = {link.partition("#")[0] for link in manual.links(index.read_text("utf-8"))}
    assert {page.name for page in index.parent.glob("*.md")} - {index.name} <= linked


def test_the_site_builds_with_search(tmp_path):
    shell(f"cd {manual.ROOT} && {sys.executable} -m mkdocs build --quiet --site-dir {tmp_path}", "mkdocs.yml")
    assert "MEGNO" in (tmp_path / "search/search_index.json").read_text("utf-8")
    assert "Resonant capture" in (tmp_path / "source/examples/capture.json.txt").read_text("utf-8")


@pytest.mark.parametrize(
    "block",
    [
        "```sh\norbitsweep run absent.json\norbitsweep effects\n```",
        "```bash\nfalse\n```",
        "```\nfalse\n```",
        '```json\n{"bodys": []}\n```',
        '<!-- file: a.json -->\n```jsonc\n{"bodys": []}\n```',
        "```python\nassert 1 == 2\n```",
        '```text\n"stop": {"when": "d.e > 1"}\n```',
        "```cpp\nint main() {}\n```",
        "<!-- from: LICENSE -->\n```cpp\nint main() {}\n```",
    ],
)
def test_a_broken_block_fails_unless_it_is_exempt(block, scratch):
    with pytest.raises(AssertionError):
        run_page("page.md", block)
    run_page("page.md", f"<!-- not run: broken on purpose -->\n{block}")


@pytest.mark.parametrize(
    "script", ["echo 'open", "srun orbitsweep rnu a.json", "orbitsweep run a --shards 2"]
)
def test_a_script_that_is_not_run_is_still_checked(script, scratch):
    with pytest.raises(AssertionError):
        run_page("page.md", f"<!-- not run: needs Slurm -->\n```sh\n{script}\n```")
