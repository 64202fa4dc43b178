"""Reads the code blocks, links and headings of the manual's pages."""

import re
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]

FENCE = re.compile(
    r"(?P<marks>(?:^ *<!--.*-->\n+)*)^ *```(?P<language>\w*)\n(?P<text>(?s:.*?))^ *```$", re.MULTILINE
)


@dataclass
class Block:
    line: int
    language: str
    text: str
    file: str | None
    source: str | None
    exempt: bool


def blocks(text):
    found = []
    for match in FENCE.finditer(text):
        file = re.search(r"<!-- file: (\S+) -->", match["marks"])
        source = re.search(r"<!-- from: (\S+) -->", match["marks"])
        found.append(
            Block(
                line=text.count("\n", 0, match.start("text")) + 1,
                language=match["language"],
                text=dedent(match["text"]),
                file=file and file[1],
                source=source and source[1],
                exempt=bool(re.search(r"<!-- not run: \S", match["marks"])),
            )
        )
    return found


def links(text):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", text))
    return re.findall(r"\]\(([^)\s]+)\)", prose)


def anchors(text):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ +(.*)$", FENCE.sub("", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
