"""The public Starlark of pylaunch. See docs/bazel.md."""

load("//bazel/private:macros.bzl", _py_binary = "py_binary", _py_test = "py_test")
load("//bazel/private:settings.bzl", _pylaunch_settings = "pylaunch_settings")
load("//bazel/private:toolchain.bzl", _pylaunch_toolchain = "pylaunch_toolchain")
load("//bazel/private:zip.bzl", _pylaunch_zip = "pylaunch_zip")

py_binary = _py_binary
py_test = _py_test
pylaunch_settings = _pylaunch_settings
pylaunch_toolchain = _pylaunch_toolchain
pylaunch_zip = _pylaunch_zip
