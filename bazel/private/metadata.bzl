"""The syntax of names, versions and entry points, from the Python packaging specifications.

It is checked during analysis, since a version becomes part of the name of an output.
"""

_DIGITS = "0123456789"
_SEPARATORS = "._-"

# The optional parts of a version in their order, each with its longer spellings first.
_PHASES = [["alpha", "beta", "preview", "pre", "rc", "a", "b", "c"], ["post", "rev", "r"], ["dev"]]
_SCRIPT_GROUPS = ["console_scripts", "gui_scripts"]

def is_distribution_name(name):
    return name[:1].isalnum() and name[-1:].isalnum() and "".join(_words_of(name)).isalnum()

def normalize_name(name):
    """The name as it stands in that of a `.dist-info`."""
    return "_".join([word for word in _words_of(name.lower()) if word])

def is_version(text):
    """Checks a version against PEP 440.

    Args:
        text: Any string.

    Returns:
        A bool.
    """
    public, plus, local = text.lower().removeprefix("v").partition("+")
    epoch, bang, rest = public.rpartition("!")
    release = rest[:len(rest) - len(rest.lstrip(_DIGITS + "."))].removesuffix(".")
    if not all([number.isdigit() for number in release.split(".") + ([epoch] if bang else [])]):
        return False
    rest = rest.removeprefix(release)
    for spellings in _PHASES:
        rest = _skip_phase(rest, spellings)
    return not rest and (not plus or all([word.isalnum() for word in _words_of(local)]))

def _skip_phase(text, spellings):
    # `1.0-1` is short for `1.0.post1`.
    if "post" in spellings and text.startswith("-") and text[1:2].isdigit():
        return text[1:].lstrip(_DIGITS)
    for spelling in spellings:
        if _skip_separator(text).startswith(spelling):
            after = _skip_separator(text).removeprefix(spelling)
            has_number = _skip_separator(after)[:1].isdigit()
            return _skip_separator(after).lstrip(_DIGITS) if has_number else after
    return text

def _skip_separator(text):
    return text[1:] if text[:1] in _SEPARATORS else text

def _words_of(text):
    return text.replace("_", ".").replace("-", ".").split(".")

def check_entry_points(groups):
    """Fails unless each entry point would be read back as it was given.

    Args:
        groups: A dict, of which nothing else is known.
    """
    for group, values in groups.items():
        if not is_distribution_name(group):
            fail("a group of entry_points takes letters and digits, with any of . _ - between them, and not {}".format(repr(group)))
        if type(values) != "dict":
            fail("entry_points[{}] must be a dict, such as {{\"name\": \"module:attribute\"}}".format(repr(group)))
        is_script = group in _SCRIPT_GROUPS
        for name, value in values.items():
            if not _is_entry_point_name(name) or (is_script and ("/" in name or name in (".", ".."))):
                fail("entry_points[{}] cannot have the name {}; use letters, digits and . _ -".format(repr(group), repr(name)))
            if type(value) != "string" or not _is_reference(value, needs_attribute = is_script):
                fail("entry_points[{}][{}] must be \"module:attribute\", and not {}".format(repr(group), repr(name), repr(value)))

def _is_entry_point_name(name):
    has_bad_character = any([character in name for character in "=\n\r\t".elems()])
    return name and name == name.strip() and name[0] not in "[#;" and not has_bad_character

def _is_reference(value, needs_attribute):
    module, colon, attribute = value.partition(":")
    names = module.split(".") + (attribute.split(".") if colon or needs_attribute else [])
    return all([name.replace("_", "a").isalnum() and not name[0].isdigit() for name in names])
