"""Load these rules and macros from `@pylaunch//bazel:defs.bzl`.

The `bzl_library` for that file is `@pylaunch//bazel:defs`.
"""

load("//bazel/private:distribution.bzl", _pylaunch_distribution = "pylaunch_distribution")
load("//bazel/private:layers.bzl", _pylaunch_layers = "pylaunch_layers")
load("//bazel/private:macros.bzl", _py_binary = "py_binary", _py_test = "py_test")
load("//bazel/private:pytest.bzl", _pytest_test = "pytest_test")
load("//bazel/private:pytest_suite.bzl", _pytest_suite = "pytest_suite")
load("//bazel/private:settings.bzl", _pylaunch_settings = "pylaunch_settings")
load("//bazel/private:toolchain.bzl", _pylaunch_toolchain = "pylaunch_toolchain")
load("//bazel/private:zip.bzl", _pylaunch_zip = "pylaunch_zip")

py_binary = _py_binary
py_test = _py_test
pylaunch_distribution = _pylaunch_distribution
pylaunch_layers = _pylaunch_layers
pylaunch_settings = _pylaunch_settings
pylaunch_toolchain = _pylaunch_toolchain
pylaunch_zip = _pylaunch_zip
pytest_suite = _pytest_suite
pytest_test = _pytest_test
