"""Create or upgrade the database's tables, and do nothing else. `serve` and `worker` also do this as they start."""

import argparse
from contextlib import closing

from truelevel.cli._service import add_data_option, read_settings
from truelevel.service.database import Database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    add_data_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Migrate."""
    with closing(Database(read_settings(arguments))) as database:
        database.migrate()
    print(f"The database {database} is up to date.")
