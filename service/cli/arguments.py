"""The commands and their options."""

from argparse import ArgumentParser, ArgumentTypeError
from importlib.metadata import version
from pathlib import Path

_EXIT = (
    "Exit status: 0 done; 1 our fault; 2 bad input; 3 written, but the threshold is not met or "
    "a page needs a person's look."
)


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="csr-redact", description="Make clinical study reports safe to publish.", epilog=_EXIT
    )
    top.add_argument("--version", action="version", version=f"%(prog)s {version('csr-redact')}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary, add_options, runner in (
        ("assess", "anonymise reports and measure their risk", _assess, "assess:run"),
        ("verify", "check a redacted file against its findings", _verify, "verify:run"),
        ("risk", "measure the risk of a plain table", _risk, "risk:run"),
        ("policy", "list or print the policies", _policy, "policy:run"),
        ("serve", "run the service: web pages and API", _serve, "nodes:serve"),
        ("worker", "run one more worker for the service", _data, "nodes:work"),
        ("backup", "save the service's data to one file", _backup, "maintenance:backup"),
        ("restore", "load a backup into an empty installation", _restore, "maintenance:load"),
        ("rotate-key", "replace the service's master key", _data, "maintenance:rotate_key"),
    ):
        command = commands.add_parser(
            name,
            help=summary,
            description=summary[0].upper() + summary[1:] + ".",
            epilog=_EXIT if name == "assess" else None,
        )
        command.set_defaults(runner=runner)
        add_options(command)
    return top


def _assess(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "reports", nargs="+", type=_file, metavar="REPORT.pdf", help="several files are one package"
    )
    add("--out", required=True, type=Path, metavar="DIR", help="gets public/ and confidential/")
    add(
        "--population",
        action="append",
        default=[],
        type=_file,
        metavar="FILE",
        help="the study's DM or ADSL; repeat it for AE, MH, VS or further studies",
    )
    add(
        "--reference",
        action="append",
        default=[],
        type=_file,
        metavar="FILE",
        help="similar trials as rows, or a population as counts",
    )
    add(
        "--study-size",
        type=_positive,
        metavar="N",
        help="the number of subjects, if there is no population file",
    )
    add(
        "--study",
        action="append",
        default=[],
        metavar="FILE=STUDY",
        help="the study that a report belongs to, where its text does not say",
    )
    add("--pool", action="store_true", help="count all the studies as one population")
    _table_options(command)
    add("--policy", default="ema", metavar="NAME|FILE", help="default: ema")
    add("--meddra", type=_existing, metavar="PATH", help="your MedDRA mdhier.asc, or its folder")
    add("--password", help="opens PDFs that need one; or set CSR_REDACT_PDF_PASSWORD")


def _verify(command: ArgumentParser) -> None:
    command.add_argument("redacted", type=_file, metavar="REDACTED.pdf")
    command.add_argument(
        "--findings",
        required=True,
        type=_file,
        metavar="FILE",
        help="its confidential/findings.json",
    )


def _risk(command: ArgumentParser) -> None:
    add = command.add_argument
    add("table", type=_file, metavar="TABLE", help="XPT, SAS7BDAT, Dataset-JSON, CSV or XLSX")
    add("--quasi", required=True, metavar="SEX,AGE", help="the quasi-identifiers' columns")
    add(
        "--reference",
        type=_file,
        metavar="FILE",
        help="similar trials as rows, or counts in a column COUNT",
    )
    add("--context", help="public (default), controlled, internal, secure-portal or file-transfer")
    add(
        "--attempt",
        type=float,
        metavar="P",
        help="the probability of an attempt; below 1 implies a controlled release",
    )
    add("--deliberate", type=float, metavar="P", help="the probability of a deliberate attempt")
    add("--breach", type=float, metavar="P", help="the probability of a breach")
    add(
        "--prevalence",
        type=float,
        metavar="SHARE",
        help="of the disease, for the risk of acquaintance",
    )
    add(
        "--adversaries", metavar="NAME,NAME", help="the plausible ones, such as journalist,employer"
    )
    add("--threshold", type=float, metavar="RISK", help="default: 0.09")
    add("--k", type=int, metavar="N", help="the smallest acceptable class; default: 2")
    add("--allowed-share", type=float, metavar="SHARE", help="of records below k; default: 0")
    add("--pool", action="store_true", help="count all the studies as one population")
    _table_options(command)
    add("--json", action="store_true", help="print JSON, with each record's risk")


def _table_options(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME=MEANING",
        help="what a table's column holds, such as Alter=AGE",
    )
    add(
        "--code",
        action="append",
        default=[],
        metavar="COLUMN:CODE=MEANING",
        help="what a column's codes stand for, such as SEX:1=M,2=F",
    )
    add("--encoding", metavar="NAME", help="of tables that are not Unicode, such as cp1251")


def _policy(command: ArgumentParser) -> None:
    actions = command.add_subparsers(dest="action", required=True)
    actions.add_parser("list", help="the shipped policies")
    actions.add_parser("show", help="check a policy and print it").add_argument(
        "policy", metavar="NAME|FILE"
    )


def _serve(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--host", default="127.0.0.1", help="default: 127.0.0.1")
    add("--port", default=8000, type=_port, help="default: 8000")
    _data(command)


def _data(command: ArgumentParser) -> None:
    command.add_argument(
        "--data", type=Path, metavar="DIR", help="default: CSR_REDACT_DATA, or ./csr-redact-data"
    )


def _backup(command: ArgumentParser) -> None:
    command.add_argument("archive", type=Path, metavar="FILE.tar")
    _data(command)


def _restore(command: ArgumentParser) -> None:
    command.add_argument("archive", type=_file, metavar="FILE.tar")
    _data(command)


def _existing(text: str) -> Path:
    if not Path(text).exists():
        raise ArgumentTypeError(f"{text} does not exist; check the path")
    return Path(text)


def _file(text: str) -> Path:
    path = _existing(text)
    try:
        path.open("rb").close()
    except OSError as error:
        raise ArgumentTypeError(f"{text} cannot be read: {error.strerror}") from None
    return path


def _positive(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 10**9:
        raise ArgumentTypeError(f"{text} is not a whole number from 1 up")
    return int(text)


def _port(text: str) -> int:
    if _positive(text) > 65535:
        raise ArgumentTypeError(f"{text} is not a port from 1 to 65535")
    return int(text)
