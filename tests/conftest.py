import os
from pathlib import Path

import pytest
from hypothesis import settings

from samples import generate

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("CSR_REDACT_CORPUS")
    if not folder:
        pytest.skip("set CSR_REDACT_CORPUS to the folder of public test data")
    return Path(folder)


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("sample"), subjects=60, narratives=6)
