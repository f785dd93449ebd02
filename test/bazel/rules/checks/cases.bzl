"""The ways in which wheels and shared libraries reach a binary."""

_HERE = "//rules/wheels:"

WHEELS = {
    "aliased": _HERE + "by_alias",
    "builtin": _HERE + "builtin",
    "custom": _HERE + "custom",
    "far": "@far//:pkg",
    "flat": _HERE + "flat",
    "hidden": _HERE + "by_hidden",
    "unpacked": _HERE + "unpacked",
    "vendored": _HERE + "vendored",
    "wrapped": _HERE + "by_actual",
}

LIBRARIES = {
    "cc_import": {"deps": [_HERE + "extension", _HERE + "imported"]},
    "cc_import_beneath": {"deps": [_HERE + "with_imported"]},
    "cc_library": {"data": [_HERE + "ext/ext.so"], "deps": [_HERE + "base"]},
    "cc_library_beneath": {"deps": [_HERE + "with_base"]},
    "custom_rule": {"deps": [_HERE + "hidden_extension", _HERE + "imported"]},
    "data": {"data": [_HERE + "prebuilt"]},
    "data_library": {"data": [_HERE + "with_imported", _HERE + "lib/libbase.so"]},
    "directory": {"data": [_HERE + "prebuilt_directory"], "deps": [_HERE + "extension"]},
    "linked": {"data": [_HERE + "linked.so"]},
}

ANSWER = "import ctypes; assert ctypes.CDLL(RUNFILES + '/_main/rules/wheels/{}').answer() == 42"

def chosen(value):
    return select({"@platforms//os:linux": value})
