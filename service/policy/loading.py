"""Finds a policy by name or path, and explains what is wrong with a bad one."""

import re
import tomllib
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from service.errors import BadInputError
from service.model.decoding import decode
from service.policy.schema import Policy
from service.policy.tables import NO_SETTINGS, TableSettings

DEFAULT = "ema"
_SHIPPED = files("service.policy") / "shipped"


def policy_names() -> list[str]:
    return sorted(item.name.removesuffix(".toml") for item in _SHIPPED.iterdir())


def policy_text(name_or_path: str) -> str:
    path = Path(name_or_path)
    if name_or_path not in policy_names() and path.is_file():
        return decode(path.read_bytes(), path.name)
    if name_or_path.lower() in policy_names():
        return (_SHIPPED / f"{name_or_path.lower()}.toml").read_text(encoding="utf-8")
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
        if (base := str(base).strip().lower()) not in policy_names():
            raise unknown_policy("Name one of those in `extends`.")
        settings = _merged(tomllib.loads(policy_text(base)), settings)
    try:
        return Policy.model_validate(settings)
    except ValidationError as error:
        raise _invalid(faults(error)) from None


def with_table_options(
    policy: Policy, columns: Sequence[str], codes: Sequence[str], encoding: str | None = None
) -> Policy:
    """The policy, with the values of --column, --code and --encoding added to its `[tables]`."""
    tables = table_settings(columns, codes, encoding, policy.tables)
    return policy.model_copy(update={"tables": tables})


def table_settings(
    columns: Sequence[str],
    codes: Sequence[str],
    encoding: str | None = None,
    base: TableSettings = NO_SETTINGS,
) -> TableSettings:
    settings = base.model_dump() | {"encoding": encoding or base.encoding}
    for option in filter(None, columns):
        name, equals, meaning = option.rpartition("=")
        if not (equals and name.strip()):
            raise _bad_option("a column is given as NAME=MEANING, such as Alter=AGE")
        settings["columns"][name.strip()] = meaning.strip()
    for option in filter(None, codes):
        name, _, listed = option.partition(":")
        # A comma begins another pair only if one follows, since "Korea, Republic of" has one too.
        for pair in re.split(r",(?=[^,=]+=)", listed):
            code, equals, meaning = pair.rpartition("=")
            if not (equals and name.strip() and code.strip()):
                raise _bad_option("a code is given as COLUMN:CODE=MEANING, such as SEX:1=M,2=F")
            settings["codes"].setdefault(name.strip(), {})[code.strip()] = meaning.strip()
    try:
        return TableSettings.model_validate(settings)
    except ValidationError as error:
        raise _bad_option(faults(error)) from None


def _bad_option(fault: str) -> BadInputError:
    return BadInputError("bad-option", f"An option is not valid: {fault}.", "Correct it.")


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
