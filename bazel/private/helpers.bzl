"""Declares the private targets that stand beside a binary and share some of its attributes."""

load("@pylaunch//bazel/derived:chosen.bzl", "like_binary")

_COMMON = ["compatible_with", "deprecation", "restricted_to", "target_compatible_with", "testonly"]

# What rules_python's transition reads.
_TRANSITION_ATTRS = {
    "config_settings": attr.label_keyed_string_dict(),
    "python_version": attr.string(),
    "stamp": attr.int(default = -1),
}

def configured_rule(attrs, **kwargs):
    """Like `rule`, but with a binary's transition.

    A query may analyse a helper by itself, and its attributes may suit only the binary's configuration.
    """
    return rule(attrs = attrs | _TRANSITION_ATTRS, cfg = like_binary, **kwargs)

def declare_helper(plain, configured, binary_attrs, **kwargs):
    """Declares a helper, with a transition only if the binary needs one, since that takes time.

    Args:
        plain: The helper's rule.
        configured: The same, from `configured_rule`.
        binary_attrs: A dict of the binary's attributes.
        **kwargs: The helper's own attributes.
    """
    changes = {key: binary_attrs[key] for key in ("config_settings", "python_version") if binary_attrs.get(key) not in (None, "", {}, "PY2", "PY3")}
    declare = configured if changes else plain
    declare(tags = ["manual"], visibility = ["//visibility:private"], **(kwargs | pick(binary_attrs, _COMMON) | changes))

def pick(attrs, names):
    """Those of the named attributes that have a value."""
    return {key: attrs[key] for key in names if attrs.get(key) != None}

def as_list(labels):
    """Makes the value of a label_list attribute one that a list can be added to."""
    return labels.to_list() if type(labels) == "depset" else list(labels) if type(labels) == "tuple" else labels
