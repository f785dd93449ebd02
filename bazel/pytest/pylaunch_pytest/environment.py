"""What Bazel tells a test through its environment, read before any test can change it."""

import os
import sys

SHARD_COUNT = int(os.environ.get("TEST_TOTAL_SHARDS") or 1)
SHARD_INDEX = int(os.environ.get("TEST_SHARD_INDEX") or 0)
TEST_FILTER = os.environ.get("TESTBRIDGE_TEST_ONLY", "").strip()
# `bazel run` gives a test all the variables of `bazel test`, and this one too.
IS_BAZEL_RUN = "BUILD_WORKING_DIRECTORY" in os.environ
IS_BAZEL_TEST = "TEST_TMPDIR" in os.environ and not IS_BAZEL_RUN
# pylaunch's start-up hook, unless the test runs through the stock stub.
HOOK = sys.modules.get("_pylaunch_site")
IS_EDITABLE = bool(HOOK and HOOK.config.get("editable"))
