import pytest

from workbench.records.lab import Lab


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path / "lab.sqlite")
    yield lab
    lab.close()
