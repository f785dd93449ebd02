"""Takes apart an attribute's value that has selects. Starlark shows those only through `repr`."""

DEFAULT_CONDITION = "//conditions:default"

# No label starts like this.
_WAS_LABEL = ":::"

def split_selects(value):
    """Finds the parts of a sum of label lists and selects that hold in every configuration.

    Args:
        value: A list, or a sum with a select. A symbolic macro wraps every list in one.

    Returns:
        A list of lists and selects, which add up to the same. Where the text does not show all
        of the value, as it lacks a `no_match_error`, that is the only part.
    """
    if type(value) == "list":
        return [value]
    parts = [_with_labels(part) for part in json.decode(_as_json(repr(value)), default = [])]
    rebuilt = [select(part) if type(part) == "dict" else part for part in parts]
    has_defaults = all([_default_of(part) != None for part in parts])
    if not has_defaults or " + ".join([repr(part) for part in rebuilt]) != repr(value):
        return [value]
    return [whole if type(part) == "dict" and len(part) > 1 else _default_of(part) for part, whole in zip(parts, rebuilt)]

def _as_json(text):
    # Every second piece is inside quotes.
    pieces = text.split('"')
    for index in range(0, len(pieces), 2):
        if pieces[index].endswith("Label("):
            pieces[index + 1] = _WAS_LABEL + pieces[index + 1]
        for syntax, replacement in {" + ": ", ", ")": "", "Label(": "", "select(": ""}.items():
            pieces[index] = pieces[index].replace(syntax, replacement)
    return "[" + '"'.join(pieces) + "]"

def _with_labels(part):
    if type(part) == "dict":
        return {_to_label(key): [_to_label(each) for each in labels] for key, labels in part.items()}
    return [_to_label(each) for each in part]

def _to_label(text):
    if not text.startswith(_WAS_LABEL):
        return text
    label = text.removeprefix(_WAS_LABEL)

    # `repr` leaves out the name of the main repository.
    return Label(label if label.startswith("@") else "@@" + label)

def _default_of(part):
    if type(part) == "list":
        return part
    found = [labels for key, labels in part.items() if str(key).endswith(DEFAULT_CONDITION)]
    return found[0] if found else None
