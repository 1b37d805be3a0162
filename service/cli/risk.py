"""csr-redact risk"""

from argparse import Namespace

from service.cli.printing import figure, print_rows, say
from service.model.summary import RiskFigures, TableRisk
from service.policy.loading import table_settings
from service.population.table_risk import RELEASE_OPTIONS, release_for_table, table_risk
from service.population.tables import TableFile


def run(arguments: Namespace) -> int:
    release = release_for_table({name: getattr(arguments, name) for name in RELEASE_OPTIONS})
    reference = arguments.reference and TableFile(arguments.reference, arguments.reference.name)
    table = TableFile(arguments.table, arguments.table.name)
    settings = table_settings(arguments.column, arguments.code, arguments.encoding)
    quasi = arguments.quasi.split(",")
    result = table_risk(table, quasi, reference, release, settings, arguments.pool)
    if arguments.json:
        say(result.model_dump_json(indent=2))
    else:
        _print(result)
    return 0


def _print(result: TableRisk) -> None:
    def both(risk: RiskFigures) -> list[str]:
        return [f"maximum {figure(risk.max)}, average {figure(risk.average)}"]

    release = result.release
    threats = ", ".join(f"{name} {figure(value)}" for name, value in release.threats.items())
    judged = "maximum" if release.measure == "max" else "average"
    print_rows(
        (
            "Records",
            [
                f"{result.records} in {result.classes} classes of "
                f"{', '.join(result.quasi_identifiers)}"
            ],
        ),
        (
            "Release",
            [
                f"{release.context}; probability of an attempt {figure(release.attempt)}"
                + (f" ({threats})" if threats else "")
            ],
        ),
        ("Adversaries", [", ".join(release.adversaries)]),
        ("Prosecutor risk", both(result.prosecutor)),
        ("Journalist risk", both(result.journalist)),
        ("Marketer risk", [figure(result.marketer)]),
        (
            "k-anonymity",
            [
                f"smallest class {result.smallest_class}; {result.share_below_k:.1%} of "
                f"records are below k = {result.k}"
            ],
        ),
        ("Drivers", [", ".join(driver.attribute for driver in result.drivers)]),
        (
            "Verdict",
            [
                f"{'Sufficient' if result.sufficient else 'Not sufficient'}: {judged} "
                f"{release.model} risk "
                f"{figure(getattr(result, release.measure))} against {result.threshold:g}; "
                f"{result.judged_share_below_k:.1%} below k against {result.allowed_share:.1%}"
            ],
        ),
        ("Warnings", result.warnings),
    )
