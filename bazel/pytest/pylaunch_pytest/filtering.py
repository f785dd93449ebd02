"""Bazel's --test_filter: names and ids as pytest prints them and IDEs send them, or as for -k."""

from __future__ import annotations

import re

import pytest

# The brackets of an id may hold anything, so they end only where a name does.
NAME = re.compile(r"[^\s,|\[]+(?:\[.*?\](?=$|[\s,|)]))?")
OPERATORS = {"and", "or", "not"}
# Between the parts of `file.py::Class::test` or `package.module.Class.test`.
SEPARATOR = re.compile(r"::|[./]")


class Filter:
    def __init__(self, text: str) -> None:
        self.text = text
        self.names = NAME.findall(text)
        self.is_expression = any(
            name in OPERATORS or re.search(r"[()]", name.partition("[")[0]) for name in self.names
        )

    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> None:
        """Runs before pytest applies -k."""
        # An id that is taken whole may have any brackets and words.
        chosen = {item for item in items if "[" in self.text and is_named(item, self.text)}
        if not chosen and self.is_expression:
            given = config.option.keyword
            config.option.keyword = f"({given}) and ({self.text})" if given else self.text
            return
        chosen = chosen or {item for name in self.names for item in select(items, name)}
        config.hook.pytest_deselected(items=[item for item in items if item not in chosen])
        items[:] = [item for item in items if item in chosen]


def select(items: list[pytest.Item], name: str) -> list[pytest.Item]:
    """One plain word is looked for as -k does. Anything longer is exact if a test has that name."""
    is_word = len(parts_of(name)) == 1 and "[" not in name
    exact = [] if is_word else [item for item in items if is_named(item, name)]
    return exact or ([] if ".py::" in name else [item for item in items if has_words(item, name)])


def is_named(item: pytest.Item, name: str) -> bool:
    """Whether the name is the end of the test's id, or of that of its function, class or file."""
    wanted, cases = parts_of(name), name.partition("[")[2]
    if cases and cases != item.nodeid.partition("[")[2]:
        return False
    file = str(item.path)
    own = parts_of(file + "::" + item.nodeid.partition("::")[2])
    ends = range(len(own) if cases else len(parts_of(file)), len(own) + 1)
    # An IDE may put the workspace's own path before an id.
    shortest = len(own) - len(parts_of(item.nodeid)) if name.startswith("/") else 0
    return any(
        own[:end][-len(wanted) :] == wanted or (shortest and ends_with(wanted, own[shortest:end]))
        for end in ends
    )


def ends_with(parts: list[str], end: list[str]) -> bool:
    return parts[-len(end) :] == end


def parts_of(name: str) -> list[str]:
    path = re.sub(r"\.py(?=::|$)", "", name.partition("[")[0].replace("\\", "/"))
    return [part for part in SEPARATOR.split(path) if part]


def has_words(item: pytest.Item, name: str) -> bool:
    keywords = [str(keyword).lower() for keyword in [*item.keywords, *item.listextrakeywords()]]
    _, bracket, cases = name.partition("[")
    *outer, last = parts_of(name) or [""]
    words = [word.lower() for word in [*outer, last + bracket + cases]]
    return all(any(word in keyword for keyword in keywords) for word in words)
