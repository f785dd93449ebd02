import sys


def greet(name: str) -> str:
    if "/pylaunch-v" in sys.prefix:
        return f"Hello, {name}, from a pylaunch venv"
    return f"Hello, {name}, from the stock stub"
