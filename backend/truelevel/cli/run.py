"""Analyse a building file, and write its tables and run.json."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from truelevel.cli._files import write_file
from truelevel.cli._start_up import quick_start
from truelevel.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("file", type=Path, help="a building file")
    parser.add_argument(
        "--method", action="append", metavar="M", help="may be repeated; by default one-step, staged and time-dependent"
    )
    parser.add_argument("--case", metavar="NAME", help="analyse this load case alone, at factor 1")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")


def execute(arguments: argparse.Namespace) -> None:
    """Run the methods. Nothing is written unless the analysis succeeds."""
    with quick_start():
        _run(arguments)


def _run(arguments: argparse.Namespace) -> None:
    from truelevel.building import read_building
    from truelevel.methods import FULL_METHODS, analyse
    from truelevel.results import TABLES, table_csv

    building, folder = read_building(arguments.file), arguments.out
    if folder.is_file():
        raise InputError(f"--out must be a folder, and {folder} is a file")
    with _progress_bar() as progress:
        analysis = analyse(building, arguments.method or FULL_METHODS, case=arguments.case, progress=progress)
    for name in TABLES:
        write_file(folder / f"{name}.csv", table_csv(analysis, name).encode())
    summary = analysis.summary() | {"balance": analysis.balance()}
    write_file(folder / "run.json", f"{json.dumps(summary, indent=1)}\n".encode())
    for warning in analysis.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"Wrote {len(TABLES)} tables and run.json to {folder}")


@contextmanager
def _progress_bar() -> Iterator[Callable[[float, str], None] | None]:
    """Draw a bar on a terminal, and keep logs clean elsewhere."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=1.0, bar_format="{desc:<16}{percentage:3.0f}% |{bar}| {elapsed}", leave=False) as bar:

        def advance(share: float, label: str) -> None:
            bar.set_description_str(label, refresh=False)
            bar.update(share - bar.n)

        yield advance
