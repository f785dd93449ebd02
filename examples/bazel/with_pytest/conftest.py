import pytest


@pytest.fixture(params=["Ada", "Guido"])
def name(request):
    return request.param
