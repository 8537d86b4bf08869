"""What an operator can set, from VAXDASH_* environment variables."""

import math
import os
from pathlib import Path

import platformdirs
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from model.errors import InputError


def available_cpus(quota_file: Path = Path("/sys/fs/cgroup/cpu.max")) -> int:
    """The processors this process may use, within a container's limit if there is one."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = map(int, quota_file.read_text().split())
    except (OSError, ValueError):  # no such file, or "max"
        return cpus or 1
    return min(cpus or 1, math.ceil(quota / period))


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="VAXDASH_", env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("vaxdash"))
    cache_dir: Path = Field(default_factory=lambda: platformdirs.user_cache_path("vaxdash"))
    cache_mb: int = Field(default=512, ge=0)
    public: bool = False
    threads: int = Field(default_factory=available_cpus, ge=1, le=256)
    workers: int = Field(default_factory=lambda: min(available_cpus(), 4), ge=1, le=64)


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = {f"VAXDASH_{e['loc'][0]}".upper(): f"{e['msg']}." for e in error.errors()}
        raise InputError(problems) from None
