"""Print the JSON Schema of the building file."""

import argparse
import json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """There are no options."""


def execute(arguments: argparse.Namespace) -> None:
    """Print the schema."""
    from truelevel.building import building_schema

    print(json.dumps(building_schema(), indent=1))
