import importlib.metadata
import pathlib
import pkgutil
import sys

from . import migrations


def list_migrations() -> "list[str]":
    return [module.name for module in pkgutil.iter_modules(migrations.__path__)]


def main() -> None:
    """Adds a migration for each argument, beside the others, as Django and Alembic do."""
    for name in sys.argv[1:]:
        pathlib.Path(migrations.__file__).with_name(name + ".py").touch()
    print("notes", importlib.metadata.version("demo-notes"), *list_migrations())
