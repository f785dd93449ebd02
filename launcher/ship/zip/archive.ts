import { closeSync, openSync } from 'node:fs';
import type { Deflater } from '../deflate/deflater.js';
import type { ZipEntry } from './entries.js';
import { ZipWriter } from './writer.js';

export interface Archive {
  head: string;
  entries: ZipEntry[];
}

/** Writes the head and the zip. Entries that are deflated already are only copied. */
export async function writeArchive(
  descriptor: number,
  { head, entries }: Archive,
  deflater: Deflater,
  advance: (bytes: number) => void,
): Promise<{ packedBytes: number; warnings: string[] }> {
  const writer = new ZipWriter(descriptor);
  writer.write(Buffer.from(head));
  const pieces = deflater.deflate(entries.filter(({ saved }) => !saved));
  const source = new OpenFile();
  try {
    for (const entry of entries) {
      const { saved, digest, size } = entry;
      if (saved || !size) writer.beginEntry(entry, saved?.isDeflated ?? false);
      if (saved) writer.copy(source.open(saved.file), saved.offset, saved.length);
      for (let block = 0; !saved && block < digest.crcs.length; block++) {
        const { value: piece } = await pieces.next();
        if (!piece) throw new Error(`no block was deflated for ${entry.name}`);
        if (block === 0) writer.beginEntry(entry, piece.isDeflated);
        writer.write(piece.bytes);
        advance(size / digest.crcs.length);
      }
      writer.endEntry();
    }
  } finally {
    source.close();
  }
  const warnings = writer.close()
    ? []
    : ['past 4 GiB, "python3 FILE" needs Python 3.13; "./FILE" works with any'];
  return { packedBytes: writer.offset, warnings };
}

/**
 * Keeps one file open at a time, since an app may have more wheels than a process has descriptors.
 */
class OpenFile {
  #current?: { path: string; descriptor: number };

  open(path: string): number {
    if (this.#current?.path === path) return this.#current.descriptor;
    this.close();
    this.#current = { path, descriptor: openSync(path, 'r') };
    return this.#current.descriptor;
  }

  close(): void {
    if (this.#current) closeSync(this.#current.descriptor);
    this.#current = undefined;
  }
}
