// The library's hooks for subclasses, which its published types leave out.
declare module 'compress-commons' {
  export class ZipArchiveEntry {
    name: string;
    time: number;
    getGeneralPurposeBit(): {
      useUTF8ForNames(on: boolean): void;
      useDataDescriptor(on: boolean): void;
    };
    setComment(comment: string): void;
    setCompressedSize(size: number): void;
    setCrc(crc: number): void;
    setExtra(extra: Buffer): void;
    setMethod(method: number): void;
    setSize(size: number): void;
    setUnixMode(mode: number): void;
  }

  export class ZipArchiveOutputStream {
    offset: number;
    _archive: { centralOffset: number; centralLength: number };
    write(chunk: Uint8Array | string): boolean;
    finish(): void;
    isZip64(): boolean;
    _normalizeEntry(entry: ZipArchiveEntry): void;
    _writeLocalFileHeader(entry: ZipArchiveEntry): void;
    _afterAppend(entry: ZipArchiveEntry): void;
  }
}
