"""Prints what only the interpreter itself can say."""

import sys

sys.path[:] = [entry for entry in sys.path if entry]
import _imp  # noqa: E402
import importlib.machinery  # noqa: E402
import json  # noqa: E402
import os  # noqa: E402
import platform  # noqa: E402
import site  # noqa: E402

release = sys.implementation.version
suffix = "" if release.releaselevel == "final" else release.releaselevel[0] + str(release.serial)
site_packages = [site.getusersitepackages(), *site.getsitepackages()]
# Before 3.11 there is no list, and all that matter are loaded.
frozen = getattr(_imp, "_frozen_module_names", lambda: filter(_imp.is_frozen, sys.modules))()
traits = {
    "stdlib": sys.path,
    "sitePackages": list(filter(os.path.isdir, site_packages)),
    "userSitePackages": site.getusersitepackages(),
    "builtins": sys.builtin_module_names,
    "frozen": list(frozen),
    "osPath": os.path.__name__,
    "extensionSuffixes": importlib.machinery.EXTENSION_SUFFIXES,
    "markers": {
        "implementation_name": sys.implementation.name,
        "implementation_version": "%d.%d.%d" % release[:3] + suffix,
        "os_name": os.name,
        "platform_machine": platform.machine(),
        "platform_python_implementation": platform.python_implementation(),
        "platform_release": platform.release(),
        "platform_system": platform.system(),
        "platform_version": platform.version(),
        "python_full_version": platform.python_version().rstrip("+"),
        "python_version": "%d.%d" % sys.version_info[:2],
        "sys_platform": sys.platform,
    },
}
print("\n" + json.dumps(traits))
