import pytest

from tests.reports import write_report
from tests.serving import Server, upload


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def clients(server):
    roles = {role: server.user(role, role) for role in ("writer", "regulatory", "system")}
    return roles | {"admin": server.admin}


@pytest.fixture(scope="session")
def writer(clients):
    return clients["writer"]


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    return write_report(tmp_path_factory.mktemp("report") / "narrative 5120-0031.pdf")


@pytest.fixture
def assessment(writer, report):
    return upload(writer, report, study_size=200).raise_for_status().json()["id"]
