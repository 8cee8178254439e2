"""Write every project, result, account and link to one file. The server may be running."""

import argparse
from contextlib import closing
from pathlib import Path

from truelevel.cli._service import add_data_option, read_settings
from truelevel.errors import InputError
from truelevel.service.backup import back_up
from truelevel.service.database import Database
from truelevel.service.engines import database_url


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="the zip file to write")
    add_data_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Write the backup."""
    settings = read_settings(arguments)
    url = database_url(settings)
    if url.get_backend_name() == "sqlite" and not Path(url.database or "").is_file():
        raise InputError(f"there is no database at {url.database}; check --data or TRUELEVEL_DATABASE_URL")
    with closing(Database(settings)) as database, database.explaining_errors():
        rows = back_up(database, arguments.file)
    print(f"Wrote {arguments.file} from {database}. Projects: {rows['projects']:,}; revisions: {rows['revisions']:,}.")
