"""Runs NIST's FORTRAN 77 validation programs under gfortran and under OPNET: `python benches/nist.py FOLDER`.

The folder has the programs as FMnnn.f, and the decks of those that read one as FMnnn.DAT. Each program checks itself.
Some of its tests can only be inspected, so it passes here only if its listing is also gfortran's, word for word.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TOTALS = re.compile(r"(\d+) +(?:ERRORS ENCOUNTERED|TESTS FAILED)")


def has_passed(listing: str) -> bool:
    return bool(listing.strip()) and all(int(count) == 0 for count in TOTALS.findall(listing))


def under_gfortran(source: Path, deck: Path, scratch: Path) -> str:
    """Its listing, which is empty if it does not compile or run."""
    built = subprocess.run(
        ["gfortran", "-std=legacy", "-w", source, "-o", scratch / "run"], capture_output=True, check=False
    )
    if built.returncode != 0:
        return ""
    ran = subprocess.run(
        [scratch / "run"], input=deck.read_bytes(), cwd=scratch, capture_output=True, timeout=60, check=False
    )
    return ran.stdout.decode("latin-1") if ran.returncode == 0 else ""


def fault(opnet: str, source: Path) -> str | None:
    """Why a program does not pass here, which is empty if it does; None if it does not pass under gfortran."""
    with tempfile.TemporaryDirectory() as name:
        scratch, deck = Path(name), source.with_suffix(".DAT")
        if not deck.exists():
            deck = scratch / "deck"
            deck.touch()
        theirs = under_gfortran(source, deck, scratch)
        if not has_passed(theirs):
            return None
        listing = scratch / "listing"
        ran = subprocess.run(
            [opnet, "extract", deck, "--reads", source, "--listing", listing], capture_output=True, check=False
        )
        if ran.returncode != 0:
            return ran.stderr.decode().strip()
        ours = listing.read_text("latin-1")
    if not has_passed(ours):
        return "its own tests fail"
    pairs = zip(ours.splitlines(), theirs.splitlines(), strict=False)
    different = next((f"{own!r} for {other!r}" for own, other in pairs if own.split() != other.split()), "")
    return different or ("" if ours.split() == theirs.split() else "its listing has another length")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--opnet", default=shutil.which("opnet") or "target/release/opnet")
    arguments = parser.parse_args()
    sources = sorted(arguments.folder.glob("FM*.f"))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = list(pool.map(lambda source: fault(arguments.opnet, source), sources))
    for source, found in zip(sources, faults, strict=True):
        if found != "":
            print(f"{source.name}: {found or 'does not pass under gfortran'}")
    print(f"{faults.count('')} pass, of the {len(faults) - faults.count(None)} that pass under gfortran")


if __name__ == "__main__":
    main()
