"""Checks that each folder of a library imports only the folders that stand before it in LAYERS.

Imports are found as text: paths after `crate::`, with re-exported names traced through lib.rs.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = {
    "fpfi-convert": "notation input labels table graph matrix matchings roster history rules"
    " write draw wick",
    "fpfi-rank": "arithmetic rules walk methods families members classes matrices weighted tally"
    " selection sample rounds",
}


def imported_names(source: str) -> Iterator[str]:
    """The first segment of each path that starts at the crate's root, outside tests and comments."""
    code = re.sub(r"//.*", "", source).split("#[cfg(test)]\nmod tests {")[0]
    yield from re.findall(r"\bcrate::(\w+)", code)
    for listed in re.findall(r"\buse crate::\{([^;]*)\};", code):
        yield from re.findall(r"(?:^|,)\s*(\w+)", re.sub(r"\{[^{}]*\}", "", listed))


def faults(root: Path, layers: list[str]) -> Iterator[str]:
    folder_of = {folder: folder for folder in layers}
    for folder, names in re.findall(r"pub use (\w+)::([^;]*);", (root / "lib.rs").read_text()):
        if folder in layers:
            folder_of |= {name: folder for name in re.findall(r"\b[A-Z]\w*", names)}
    for path in sorted(root.glob("*/**/*.rs")):
        own = path.relative_to(root).parts[0]
        if own not in layers:
            yield f"{path}: the folder {own} has no place among the layers"
        elif path.name != "tests.rs":
            later = layers[layers.index(own) + 1 :]
            for name in sorted(set(imported_names(path.read_text()))):
                if folder_of.get(name) in later:
                    yield f"{path}: {name} is in {folder_of[name]}, which comes after {own}"


def main() -> int:
    workspace = Path(__file__).resolve().parent.parent
    found = [
        fault
        for crate, layers in LAYERS.items()
        for fault in faults(workspace / crate / "src", layers.split())
    ]
    print("\n".join(found) or "The layers are in order.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
