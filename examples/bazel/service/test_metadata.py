import importlib.metadata


def test_version(version):
    assert importlib.metadata.version("demo-notes") == version
