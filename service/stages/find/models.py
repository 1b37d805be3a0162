"""The spaCy model and the recognisers that the settings name."""

import os

from nlp_models.finder import DEFAULT_MODEL, warm_up
from nlp_models.recognizers.analyzer import BadRecognizersError, ModelMissingError
from service.errors import BadInputError


def model_settings() -> tuple[str, str]:
    """The spaCy model, and the file of the sponsor's own recognisers."""

    model = os.environ.get("CSR_REDACT_MODEL") or DEFAULT_MODEL
    return model, os.environ.get("CSR_REDACT_RECOGNIZERS", "")


def load_models() -> None:

    model, recognizers = model_settings()
    try:
        warm_up(model, recognizers)
    except ModelMissingError:
        raise BadInputError(
            "model-missing",
            f"The spaCy model {model} is not installed, or recognises no entities.",
            "Set CSR_REDACT_MODEL to an installed model or its folder, or unset it.",
        ) from None
    except BadRecognizersError as error:
        raise BadInputError(
            "bad-recognizers",
            f"{recognizers} cannot be read as Presidio's recognisers ({error}).",
            "Correct the file that CSR_REDACT_RECOGNIZERS names, or unset it.",
        ) from None
