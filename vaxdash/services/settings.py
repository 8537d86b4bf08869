"""What an operator can set, from VAXDASH_* environment variables."""

import math
import os
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import platformdirs
from pydantic import (
    Field,
    IPvAnyNetwork,
    SecretStr,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from model.errors import InputError

_SCHEME_AND_HOST = r"^https?://[\w.:\[\]-]+$"
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def available_cpus(quota_file: Path = Path("/sys/fs/cgroup/cpu.max")) -> int:
    """The processors this process may use, within a container's limit if there is one."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = map(int, quota_file.read_text().split())
    except (OSError, ValueError):  # no such file, or "max"
        return cpus or 1
    return min(cpus or 1, math.ceil(quota / period))


class Weekly(NamedTuple):
    """A moment in each week, on the server's clock."""

    day: int  # Monday is 0
    at: time

    @classmethod
    def read(cls, text: str) -> Self | None:
        """From "monday 05:00", "mon" or "true". Raises ValueError."""
        day, _, at = text.strip().lower().partition(" ")
        if day in ("0", "false", "no", "off") and not at:
            return None
        day = "monday" if day in ("1", "true", "yes", "on") else day
        with suppress(ValueError):
            [found] = (n for n, name in enumerate(_DAYS) if len(day) > 2 and name.startswith(day))
            return cls(found, datetime.strptime(at.strip() or "5:00", "%H:%M").time())
        raise ValueError("give true, or a day and a time such as “monday 05:00”")

    def last(self, now: datetime) -> datetime:
        """Its latest occurrence, up to now."""
        moment = datetime.combine(now.date() - timedelta((now.weekday() - self.day) % 7), self.at)
        return moment if moment <= now else moment - timedelta(7)

    def __str__(self) -> str:
        return f"each {_DAYS[self.day].capitalize()} at {self.at:%H:%M}"


class Settings(BaseSettings):
    """docs/operations.md says what each does."""

    model_config = SettingsConfigDict(
        env_prefix="VAXDASH_", env_ignore_empty=True, enable_decoding=False, frozen=True
    )

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("vaxdash"))
    cache_dir: Path = Field(default_factory=lambda: platformdirs.user_cache_path("vaxdash"))
    cache_mb: int = Field(default=512, ge=0)
    threads: int = Field(default_factory=available_cpus, ge=1, le=256)
    workers: int = Field(default_factory=lambda: min(available_cpus(), 4), ge=1, le=64)

    password: SecretStr | None = Field(default=None, min_length=8)
    tokens: tuple[Annotated[SecretStr, Field(min_length=20)], ...] = ()
    trusted_proxies: tuple[IPvAnyNetwork, ...] = ()
    proxy_secret: SecretStr | None = Field(default=None, min_length=20)
    user_header: str | None = Field(default=None, pattern=r"^[A-Za-z0-9-]+$")
    public: bool = False
    require_sign_in: bool = False
    base_path: str = Field(default="/", pattern=r"^/([\w-][\w.-]*/)*$")
    default_region: str | None = Field(default=None, pattern=r"^[a-z0-9][a-z0-9-]{0,59}$")

    feeds: bool | None = None  # None: only when serving on loopback
    weekly_refresh: Weekly | None = None
    census_url: str = Field(default="https://www2.census.gov", pattern=_SCHEME_AND_HOST)
    cdc_url: str = Field(default="https://data.cdc.gov", pattern=_SCHEME_AND_HOST)
    svi_url: str = Field(default="https://onemap.cdc.gov", pattern=_SCHEME_AND_HOST)

    department: str = Field(default="", max_length=80)
    logo: Path | None = None

    @field_validator("tokens", "trusted_proxies", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("weekly_refresh", mode="before")
    @classmethod
    def _a_day_and_time(cls, value: Any) -> Any:
        return Weekly.read(str(value)) if isinstance(value, str | bool) else value

    @field_validator("base_path", mode="before")
    @classmethod
    def _with_slashes(cls, value: str) -> str:
        return f"/{value.strip('/')}/".replace("//", "/")

    @field_validator("census_url", "cdc_url", "svi_url", mode="before")
    @classmethod
    def _without_a_slash(cls, value: str) -> str:
        return value.removesuffix("/")

    @field_validator("user_header")
    @classmethod
    def _needs_a_proxy(cls, value: str | None, info: ValidationInfo) -> str | None:
        if value and not (info.data.get("trusted_proxies") or info.data.get("proxy_secret")):
            raise ValueError("set VAXDASH_PROXY_SECRET, or anyone could send it")
        return value

    @field_validator("public")
    @classmethod
    def _open_or_closed(cls, value: bool, info: ValidationInfo) -> bool:
        if value and any(info.data.get(key) for key in ("password", "user_header")):
            raise ValueError("a public site has no sign-in, so unset the password and user header")
        return value

    @property
    def is_deployed(self) -> bool:
        """Whether anything suggests more than one person at their own computer."""
        access = (self.password, self.tokens, self.trusted_proxies, self.proxy_secret)
        return any(access) or self.require_sign_in or self.base_path != "/"


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = {
            f"VAXDASH_{e['loc'][0]}".upper(): f"{e['msg'].removeprefix('Value error, ')}."
            for e in error.errors()
        }
        raise InputError(problems) from None
