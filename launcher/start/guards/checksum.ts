let table: Int32Array | undefined;

/** What POSIX `cksum` prints for these bytes. */
export function posixChecksum(bytes: Uint8Array): string {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = value < 0 ? (value << 1) ^ 0x04c11db7 : value << 1;
    return value;
  });
  let sum = 0;
  const add = (byte: number): void => {
    sum = (sum << 8) ^ (table?.[(sum >>> 24) ^ byte] ?? 0);
  };
  bytes.forEach(add);
  for (let length = bytes.length; length > 0; length >>>= 8) add(length & 0xff);
  return `${~sum >>> 0} ${bytes.length}`;
}
