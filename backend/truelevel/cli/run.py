"""Analyse a building file, and write its tables and run.json."""

import argparse
import sys
from pathlib import Path

from truelevel.cli._files import write_file
from truelevel.cli._progress import announce, progress_bar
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
    from truelevel.building.reader import rewording_for
    from truelevel.files.run_files import run_files
    from truelevel.methods import FULL_METHODS, analyse
    from truelevel.results import TABLES

    building, folder = read_building(arguments.file), arguments.out
    if folder.is_file():
        raise InputError(f"--out must be a folder, and {folder} is a file")
    announce(building, arguments.method)
    with progress_bar() as progress:
        methods = arguments.method or FULL_METHODS
        analysis = analyse(building, methods, case=arguments.case, progress=progress, stage_forces=False)
    for name, content in run_files(analysis):
        write_file(folder / name, content)
    reworded = rewording_for(building)
    for fault in analysis.faults:
        print(f"warning: The model is unsound. {reworded(str(fault))}", file=sys.stderr)
    for warning in analysis.warnings:
        print(f"warning: {reworded(warning)}", file=sys.stderr)
    print(f"Wrote {len(TABLES)} tables and run.json to {folder}")
