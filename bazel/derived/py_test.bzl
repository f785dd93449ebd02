"""rules_python's py_test. Under Bzlmod, choose.bzl writes the file that is loaded instead."""

load("@rules_python//python:defs.bzl", _py_test = "py_test")

py_test = _py_test

CAN_LEAVE_OUT_PYTHON = False
