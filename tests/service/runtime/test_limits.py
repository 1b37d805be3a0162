import pytest

from service.errors import BadInputError
from service.runtime.limits import container_cores, start_method


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"cpu.max": "150000 100000\n"}, 2),
        ({"cpu.max": "50000 100000\n"}, 1),
        ({"cpu.max": "max 100000\n"}, None),
        ({"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, None),
        ({}, None),
    ],
)
def test_a_containers_quota_is_its_number_of_cores(tmp_path, files, expected):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert container_cores(tmp_path) == expected


def test_an_unknown_start_method_is_refused(monkeypatch):
    monkeypatch.setenv("CSR_REDACT_START_METHOD", "clone")
    with pytest.raises(BadInputError, match="CSR_REDACT_START_METHOD"):
        start_method()
