# What a wrapper did on its way to Python. It does not run again, so the launch does the same.
import marshal

from .shell import call, prepend_arguments


class WrapperEffects:
    def __init__(self, encoded: bytes) -> None:
        # A variable that the wrapper unset has the value None.
        self.variables: "dict[bytes, bytes | None]"
        self.flags: "list[bytes]"
        self.tests: bytes
        self.variables, self.flags, self.tests = marshal.loads(bytes.fromhex(encoded.decode()))

    def exports(self) -> bytes:
        return b"".join(
            call(b"unset", name) if value is None else call(b"export", name + b"=" + value)
            for name, value in self.variables.items()
        )

    def add_flags(self) -> bytes:
        return prepend_arguments(self.flags)


def encode(variables: "dict[bytes, bytes | None]", flags: "list[bytes]", tests: bytes) -> bytes:
    return marshal.dumps((variables, flags, tests)).hex().encode()
