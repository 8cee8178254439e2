"""What an installation can change. Each field is also the environment variable TRUELEVEL_<FIELD>."""

import ipaddress
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import SplitResult, urlsplit

from platformdirs import user_data_path
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from truelevel.errors import InputError, Problem, unknown

PREFIX = "TRUELEVEL_"


class Settings(BaseModel):
    """The settings of one process. docs/server.md explains each."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    data: Path = Field(default_factory=lambda: user_data_path("truelevel", appauthor=False))
    database_url: str | None = Field(default=None, repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    public_url: str | None = None
    allowed_hosts: tuple[str, ...] = ()
    trusted_proxies: str = "127.0.0.1"
    workers: Annotated[int, Field(ge=0, le=256)] = min(os.cpu_count() or 1, 2)
    time_limit_s: Annotated[float, Field(gt=0)] = 3600
    memory_limit_mb: Annotated[float, Field(gt=0)] = 8192
    lease_s: Annotated[float, Field(ge=1)] = 20
    log_format: Literal["text", "json"] = "json"
    log_level: Literal["info", "warning", "error"] = "info"

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ, /, **options: object) -> Self:
        """Read the environment. Options that are not None, from the command line, take precedence."""
        values: dict[str, object] = {
            name: text for name in cls.model_fields if (text := environment.get(PREFIX + name.upper(), "").strip())
        }
        values |= {name: value for name, value in options.items() if value is not None}
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(
                *(
                    Problem(fault["msg"].removeprefix("Value error, "), (PREFIX + str(fault["loc"][0]).upper(),))
                    for fault in error.errors()
                )
            ) from None

    @field_validator("data")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().resolve()

    @field_validator("database_url")
    @classmethod
    def _name_the_driver(cls, url: str | None) -> str | None:
        if url is None:
            return None
        scheme, _, rest = url.partition("://")
        if scheme in ("postgres", "postgresql", "postgresql+psycopg"):
            return f"postgresql+psycopg://{rest}"
        if scheme == "sqlite" and rest.strip("/") not in ("", ":memory:"):
            return url
        raise ValueError("write postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///FILE")

    @field_validator("broker_url")
    @classmethod
    def _is_redis(cls, url: str | None) -> str | None:
        if url and not (url.startswith(("redis://", "rediss://")) and re.fullmatch(r"/*\d*", _split_url(url).path)):
            raise ValueError("write redis://HOST:PORT/NUMBER or rediss://HOST:PORT/NUMBER")
        return url

    @field_validator("public_url")
    @classmethod
    def _is_an_origin(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = _split_url(url.lower())
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.path.strip("/") or parts.query:
            raise ValueError("write an address with no path, such as https://truelevel.example.com")
        usual_port = ":443" if parts.scheme == "https" else ":80"
        return f"{parts.scheme}://{parts.netloc.removesuffix(usual_port)}"

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split(cls, hosts: object) -> object:
        return hosts.lower().replace(",", " ").split() if isinstance(hosts, str) else hosts

    @field_validator("trusted_proxies")
    @classmethod
    def _are_networks(cls, proxies: str) -> str:
        """Uvicorn accepts a name, and then never matches it."""
        for proxy in proxies.split(",") if proxies != "*" else []:
            try:
                ipaddress.ip_network(proxy.strip())
            except ValueError:
                raise ValueError(f"'{proxy.strip()}' is no address or network, such as 10.0.0.0/24") from None
        return proxies


def _split_url(url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:  # Its own message may quote a password.
        raise ValueError("its port is not a number, or a sign in its password is not percent-encoded") from None
    return parts


def misspelt_variables(environment: Mapping[str, str] = os.environ) -> list[str]:
    """Describe each TRUELEVEL_ variable that is no setting."""
    known = [PREFIX + name.upper() for name in Settings.model_fields]
    return [unknown("setting", name, known) for name in environment if name.startswith(PREFIX) and name not in known]


def is_loopback(host: str) -> bool:
    """Whether a name or address reaches this machine only."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
