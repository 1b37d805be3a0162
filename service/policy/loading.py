"""Finds a policy by name or path, and explains what is wrong with a bad one."""

import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from service.errors import BadInputError
from service.model.decoding import decode
from service.policy.schema import Policy

DEFAULT = "ema"
_SHIPPED = files("service.policy") / "shipped"


def policy_names() -> list[str]:
    return sorted(item.name.removesuffix(".toml") for item in _SHIPPED.iterdir())


def policy_text(name_or_path: str) -> str:
    if name_or_path in policy_names():
        return (_SHIPPED / f"{name_or_path}.toml").read_text(encoding="utf-8")
    if Path(name_or_path).is_file():
        return decode(Path(name_or_path).read_bytes())
    raise unknown_policy("Use one of those, or the path of a TOML file.")


def unknown_policy(remedy: str) -> BadInputError:
    cause = f"There is no such policy. The shipped ones are {', '.join(policy_names())}."
    return BadInputError("unknown-policy", cause, remedy)


def load_policy(name_or_path: str = DEFAULT) -> Policy:
    return parse_policy(policy_text(name_or_path), Path(name_or_path).stem)


def parse_policy(text: str, name: str = "custom") -> Policy:
    try:
        settings = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _invalid(f"it is not TOML ({error})") from None
    base = settings.pop("extends", None)
    settings.setdefault(
        "name", "".join(c for c in name if c.isalnum() or c in " .-_")[:60] or "custom"
    )
    if base is not None:
        if base not in policy_names():
            raise unknown_policy("Name one of those in `extends`.")
        settings = _merged(tomllib.loads(policy_text(base)), settings)
    try:
        return Policy.model_validate(settings)
    except ValidationError as error:
        raise _invalid(faults(error)) from None


def faults(error: ValidationError) -> str:
    return "; ".join(
        f"{'.'.join(map(str, fault['loc']))}: {fault['msg'].removeprefix('Value error, ')}".lstrip(
            ": "
        )
        for fault in error.errors()
    ).replace("Extra inputs are not permitted", "there is no such setting")


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    both = {k for k in changes if isinstance(changes[k], dict) and isinstance(base.get(k), dict)}
    return base | changes | {key: _merged(base[key], changes[key]) for key in both}


def _invalid(fault: str) -> BadInputError:
    remedy = "Correct the file; `csr-redact policy show ema` prints a valid one."
    return BadInputError("invalid-policy", f"The policy is not valid: {fault}.", remedy)
