"""What the command line and the API say of a package's studies, as settings of its policy."""

from collections.abc import Sequence

from pydantic import ValidationError

from service.errors import BadInputError
from service.policy.loading import faults
from service.policy.schema import Policy, StudiesSettings


def with_studies(policy: Policy, assignments: Sequence[str], pool: bool) -> Policy:
    """Each assignment is FILE=STUDY."""
    pairs = [own.rpartition("=") for own in assignments if own.strip()]
    if not all(name.strip() for name, _, _ in pairs):
        raise _bad("a study was given without its file")
    given = {
        name.replace("\\", "/").rpartition("/")[2].strip(): study.strip()
        for name, _, study in pairs
    }
    own = policy.studies
    try:
        studies = StudiesSettings(
            pool=pool or own.pool, documents=own.documents | given, sizes=own.sizes
        )
    except ValidationError as error:
        raise _bad(faults(error)) from None
    return policy.model_copy(update={"studies": studies})


def _bad(fault: str) -> BadInputError:
    cause = f"An option is not valid: {fault}."
    return BadInputError("bad-option", cause, "Write it as FILE=STUDY, such as report.pdf=QX-17.")
