from app.greeting import greet


def test_greets_by_name(name):
    assert greet(name).startswith(f"Hello, {name},")


def test_tmp_path_is_the_tests_own(tmp_path):
    assert list(tmp_path.iterdir()) == []
