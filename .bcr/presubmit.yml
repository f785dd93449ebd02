# For the Bazel Central Registry, which builds these targets from a module that depends on pylaunch.
# The registry has not run this yet. test/bazel/release.test.ts builds the same targets.
matrix:
  platform: [ubuntu2204, macos_arm64]
  bazel: [7.x, 8.x, 9.x]
tasks:
  verify_targets:
    name: Build the command, the toolchain and the Starlark library
    platform: ${{ platform }}
    bazel: ${{ bazel }}
    build_targets:
      - '@pylaunch//:pylaunch'
      - '@pylaunch//:toolchain_runtime'
      - '@pylaunch//bazel:defs'
