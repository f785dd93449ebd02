"""Reads members by their offsets, so that processes can share the archive's descriptor."""

import hashlib
import os
import struct
import zipfile
import zlib
from typing import Iterator, List

from .parallel import MAX_JOBS
from .units import mode_of

CHUNK_BYTES = 1 << 20
LOCAL_HEADER = struct.Struct("<4s22xHH")
# Making a file takes about as long as inflating this much.
BYTES_PER_FILE = 1 << 14
# Less than this is not worth a process.
MIN_JOB_BYTES = 1 << 21


def into_jobs(members: List[zipfile.ZipInfo]) -> List[List[zipfile.ZipInfo]]:
    """Neighbours stay together, so that processes seldom wait for the same directory."""
    total = sum(member.file_size + BYTES_PER_FILE for member in members)
    limit = max(total // (MAX_JOBS - 1) + 1, MIN_JOB_BYTES)
    jobs: List[List[zipfile.ZipInfo]] = []
    size = limit
    for member in members:
        if size >= limit:
            jobs.append([])
            size = 0
        jobs[-1].append(member)
        size += member.file_size + BYTES_PER_FILE
    # The largest go first, so that no core is left to finish alone.
    return sorted(jobs, key=lambda job: -max(limit, *(member.file_size for member in job)))


def write_file(archive: int, member: zipfile.ZipInfo, path: bytes, made: List[bytes]) -> str:
    """Gives the SHA-256 of the content, and adds the file to `made`."""
    digest = hashlib.sha256()
    output = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode_of(member) & 0o755)
    made.append(path)
    try:
        for chunk in chunks_of(archive, member):
            digest.update(chunk)
            while chunk:
                chunk = chunk[os.write(output, chunk) :]
    finally:
        os.close(output)
    return digest.hexdigest()


def chunks_of(archive: int, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Never gives more than the member's declared size."""
    size = crc = 0
    stored = stored_chunks(archive, member)
    for chunk in inflate(stored) if member.compress_type else stored:
        size += len(chunk)
        if size > member.file_size:
            break
        crc = zlib.crc32(chunk, crc)
        yield chunk
    if (size, crc) != (member.file_size, member.CRC):
        raise ValueError(f"bad CRC-32 or size: {member.filename!r}")


def stored_chunks(archive: int, member: zipfile.ZipInfo) -> Iterator[bytes]:
    header = os.pread(archive, LOCAL_HEADER.size, max(member.header_offset, 0))
    signature, name_bytes, extra_bytes = LOCAL_HEADER.unpack(header.ljust(LOCAL_HEADER.size))
    if signature != b"PK\3\4":
        raise ValueError(f"an entry has no header: {member.filename!r}")
    start = member.header_offset + LOCAL_HEADER.size + name_bytes + extra_bytes
    end = start + member.compress_size
    while start < end:
        chunk = os.pread(archive, min(end - start, CHUNK_BYTES), start)
        if not chunk:
            raise EOFError(f"it is cut short in {member.filename!r}")
        start += len(chunk)
        yield chunk


def inflate(chunks: Iterator[bytes]) -> Iterator[bytes]:
    inflater = zlib.decompressobj(-15)
    for chunk in chunks:
        while chunk and not inflater.eof:
            yield inflater.decompress(chunk, CHUNK_BYTES)
            chunk = inflater.unconsumed_tail
    yield inflater.flush()
