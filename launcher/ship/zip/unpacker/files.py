"""Reads entries by their offsets, so that processes can share the archive's descriptor."""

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


def into_jobs(entries: List[zipfile.ZipInfo]) -> List[List[zipfile.ZipInfo]]:
    """Neighbours stay together, so that processes seldom wait for the same directory."""
    total = sum(entry.file_size + BYTES_PER_FILE for entry in entries)
    limit = max(total // (MAX_JOBS - 1) + 1, MIN_JOB_BYTES)
    jobs: List[List[zipfile.ZipInfo]] = []
    size = limit
    for entry in entries:
        if size >= limit:
            jobs.append([])
            size = 0
        jobs[-1].append(entry)
        size += entry.file_size + BYTES_PER_FILE
    # The largest go first, so that no core is left to finish alone.
    return sorted(jobs, key=lambda job: -max(limit, *(entry.file_size for entry in job)))


def write_file(archive: int, entry: zipfile.ZipInfo, path: bytes, made: List[bytes]) -> str:
    """Gives the SHA-256 of the content, and adds the file to `made`."""
    digest = hashlib.sha256()
    output = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode_of(entry) & 0o755)
    made.append(path)
    try:
        for chunk in chunks_of(archive, entry):
            digest.update(chunk)
            while chunk:
                chunk = chunk[os.write(output, chunk) :]
    finally:
        os.close(output)
    return digest.hexdigest()


def chunks_of(archive: int, entry: zipfile.ZipInfo) -> Iterator[bytes]:
    """Never gives more than the entry's declared size."""
    size = crc = 0
    stored = stored_chunks(archive, entry)
    for chunk in inflate(stored) if entry.compress_type else stored:
        size += len(chunk)
        if size > entry.file_size:
            break
        crc = zlib.crc32(chunk, crc)
        yield chunk
    if (size, crc) != (entry.file_size, entry.CRC):
        raise ValueError(f"bad CRC-32 or size: {entry.filename!r}")


def stored_chunks(archive: int, entry: zipfile.ZipInfo) -> Iterator[bytes]:
    header = os.pread(archive, LOCAL_HEADER.size, max(entry.header_offset, 0))
    signature, name_bytes, extra_bytes = LOCAL_HEADER.unpack(header.ljust(LOCAL_HEADER.size))
    if signature != b"PK\3\4":
        raise ValueError(f"an entry has no header: {entry.filename!r}")
    start = entry.header_offset + LOCAL_HEADER.size + name_bytes + extra_bytes
    end = start + entry.compress_size
    while start < end:
        chunk = os.pread(archive, min(end - start, CHUNK_BYTES), start)
        if not chunk:
            raise EOFError(f"it is cut short in {entry.filename!r}")
        start += len(chunk)
        yield chunk


def inflate(chunks: Iterator[bytes]) -> Iterator[bytes]:
    inflater = zlib.decompressobj(-15)
    for chunk in chunks:
        while chunk and not inflater.eof:
            yield inflater.decompress(chunk, CHUNK_BYTES)
            chunk = inflater.unconsumed_tail
    yield inflater.flush()
