"""Write a command's files."""

from pathlib import Path

from truelevel.errors import InputError


def refuse_to_replace(out: Path, *inputs: Path | None) -> None:
    """Refuse an --out that names one of the command's own inputs."""
    if out.resolve() in (path.resolve() for path in inputs if path):
        raise InputError("--out names a file that is being read; choose another")


def write_file(path: Path, content: bytes) -> None:
    """Write a file, and any folders on the way to it, or say why that cannot be done."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        # Windows refuses a file that Excel or a PDF viewer has open.
        hint = "; close it if another program has it open" * (isinstance(error, PermissionError) and path.is_file())
        raise InputError(f"cannot write {error.filename or path}: {error.strerror}{hint}") from None
