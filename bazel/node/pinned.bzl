"""The Node that is downloaded. The checksums are those of the release's SHASUMS256.txt."""

VERSION = "22.22.2"

SITE = "https://nodejs.org/dist"

def _platform(os, cpu, extension, sha256):
    return struct(
        constraints = ["@platforms//os:" + os, "@platforms//cpu:" + cpu],
        extension = extension,
        sha256 = sha256,
    )

# By Node's own names.
PLATFORMS = {
    "darwin-arm64": _platform("macos", "aarch64", "tar.gz", "db4b275b83736df67533529a18cc55de2549a8329ace6c7bcc68f8d22d3c9000"),
    "darwin-x64": _platform("macos", "x86_64", "tar.gz", "12a6abb9c2902cf48a21120da13f87fde1ed1b71a13330712949e8db818708ba"),
    "linux-arm64": _platform("linux", "aarch64", "tar.xz", "e9e1930fd321a470e29bb68f30318bf58e3ecb4acb4f1533fb19c58328a091fe"),
    "linux-x64": _platform("linux", "x86_64", "tar.xz", "88fd1ce767091fd8d4a99fdb2356e98c819f93f3b1f8663853a2dee9b438068a"),
}

def repository_of(platform):
    return "@node-{}//:node".format(platform)
