"""Fill a new data folder or an empty database from a backup."""

import argparse
from contextlib import closing
from pathlib import Path

from truelevel.cli._service import add_data_option, read_settings
from truelevel.service.backup import restore
from truelevel.service.database import Database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a file that `truelevel backup` wrote")
    add_data_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Restore the backup."""
    with closing(Database(read_settings(arguments))) as database, database.explaining_errors():
        rows = restore(database, arguments.file)
    print(
        f"Restored {arguments.file} into {database}. Projects: {rows['projects']:,}; revisions: {rows['revisions']:,}."
    )
