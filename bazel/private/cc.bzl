"""Reads what C++ targets provide."""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")

def shared_libraries(targets):
    """Finds the shared libraries that C++ targets link to.

    Args:
        targets: Each has CcInfo.

    Returns:
        Files in link order: each library before those that it depends on.
    """
    inputs = depset(
        order = "topological",
        transitive = [target[CcInfo].linking_context.linker_inputs for target in targets],
    )
    files = []
    for library in [each for linker_input in inputs.to_list() for each in linker_input.libraries]:
        linked, original = library.dynamic_library, library.resolved_symlink_dynamic_library
        if linked:
            files.append(linked)

        # Bazel renames a cc_library's file, but prebuilt code asks for the original name.
        if linked and original and original.basename != linked.basename:
            files.append(original)
    return files
