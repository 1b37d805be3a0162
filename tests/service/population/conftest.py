import io

import openpyxl
import pytest

from service.policy.loading import table_settings
from service.population.datasets import read_population
from service.population.events import Dictionary
from service.population.table_risk import release_for_table, table_risk
from service.population.tables import TableFile


def workbook(sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in [line.split(",") for line in rows.split()] if isinstance(rows, str) else rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.fixture
def saved(tmp_path):
    """Text, bytes, or a workbook as a dictionary of its sheets."""

    def save(content, name):
        content = workbook(content) if isinstance(content, dict) else content
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return TableFile(tmp_path / name, name)

    return save


@pytest.fixture
def population(saved):
    def read(*contents, columns=(), codes=(), encoding=None, **options):
        files = [saved(content, f"table{number}") for number, content in enumerate(contents)]
        settings = table_settings(columns, codes, encoding)
        return read_population(files, Dictionary(), settings, **options)

    return read


@pytest.fixture
def risk(saved):
    def measure(content, quasi="SEX,AGE", reference=None, columns=(), pool=False, **release):
        return table_risk(
            saved(content, "table"),
            quasi.split(","),
            reference and saved(reference, "reference"),
            release_for_table(release),
            table_settings(columns, ()),
            pool,
        )

    return measure
