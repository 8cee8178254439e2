"""Write every project, result, account and link to one file. The server may be running."""

import argparse
from contextlib import closing
from pathlib import Path

from truelevel.cli._service import add_data_option, read_settings
from truelevel.service.backup import back_up
from truelevel.service.database import Database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="the zip file to write")
    add_data_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Write the backup."""
    with closing(Database(read_settings(arguments))) as database, database.explaining_errors():
        rows = back_up(database, arguments.file)
    print(f"Wrote {arguments.file}. Projects: {rows['projects']:,}; revisions: {rows['revisions']:,}.")
