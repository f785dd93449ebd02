import pytest


@pytest.fixture
def version():
    return "2.0"
