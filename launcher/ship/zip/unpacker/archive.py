"""Opens a zip app for the unpacker, and refuses one whose central directory cannot be right."""

import json
import zipfile
import zlib
from typing import Any, Dict, List

from writer.shell import Refusal

from .units import Unit

DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, RuntimeError)
MAX_PROBLEM_LENGTH = 300
DECLARATION_BYTES = 1 << 14


class Archive:
    """`declared` is what the app's head says: its format, identity, member count and size."""

    def __init__(self, file: str, declared: str) -> None:
        self.file = file
        _, identity, count, size = declared.split()
        try:
            self.source = open(file, "rb")
            # Another version may have taken the place of the file whose head is running.
            if f"='{declared}'".encode() not in self.source.read(DECLARATION_BYTES):
                raise ValueError("its head is that of another app")
            self.zip = zipfile.ZipFile(self.source)
        except (*DAMAGE, OSError) as error:
            raise self.damaged(f"it is cut short or corrupt ({error})") from None
        members = self.zip.infolist()
        for member in members:
            if {"", ".", ".."} & set(member.filename.rstrip("/").split("/")):
                raise self.damaged(f"an entry would leave the directory: {member.filename!r}")
        if sum(member.file_size for member in members) > int(size):
            raise self.damaged(f"it holds more than the size that it declares, {int(size)} bytes")
        self.is_complete = len(members) == int(count)
        self.own = Unit("", identity)
        try:
            self.app: Dict[str, Any] = json.loads(self.zip.read("app.json"))
            self.components = [
                Unit(f"{self.app['runfiles']}/{component['root']}", component["identity"])
                for component in self.app["shared"]
            ]
            self.binary: Dict[str, Any] = self.app["binaries"][0]
        except (*DAMAGE, LookupError, TypeError, OSError) as error:
            raise self.damaged(f"app.json: {error}") from None
        self.distribute(members)

    def distribute(self, members: List[zipfile.ZipInfo]) -> None:
        """Gives each member to the shared component that holds it, or else to the app itself."""
        units = {unit.root: unit for unit in [self.own, *self.components]}
        for member in members:
            above = member.filename
            while above not in units:
                above = above.rpartition("/")[0]
            units[above].members.append(member)
        if not all(
            component.members and component.identity.isalnum() for component in self.components
        ):
            raise self.damaged("its entries are not those that were packed")

    def damaged(self, problem: object) -> Refusal:
        message = f"the archive is damaged: {self.file}: {str(problem)[:MAX_PROBLEM_LENGTH]}"
        return Refusal(message.encode(errors="surrogateescape"), b"copy or pack it again")
