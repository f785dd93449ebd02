/** A shared object with only the headers that the planner reads. */
export function makeElf({
  needed = [],
  soname,
  rpath,
  runpath,
  symbols = [],
  bits = 64,
  little = true,
  cpu = 62,
  padding = 0,
} = {}) {
  const word = bits / 8;
  const [headerSize, segmentSize] = bits === 64 ? [64, 56] : [52, 32];
  const base = 0x10000;
  let strings = '\0';
  const intern = (text) => (
    (strings += `${text}\0`),
    Buffer.byteLength(strings) - Buffer.byteLength(text) - 1
  );
  symbols.forEach(intern);
  const optional = [
    [14, soname],
    [15, rpath],
    [29, runpath],
  ].filter(([, text]) => text !== undefined);
  const tags = [...needed.map((name) => [1, name]), ...optional].map(([tag, text]) => [
    tag,
    intern(text),
  ]);
  const stringsAt = headerSize + 2 * segmentSize;
  const dynamicAt = stringsAt + Buffer.byteLength(strings) + padding;
  tags.push([5, base + stringsAt], [10, Buffer.byteLength(strings)], [0, 0]);
  const bytes = Buffer.alloc(dynamicAt + tags.length * 2 * word);
  const put = (at, width, value) => {
    const digits = Buffer.from(value.toString(16).padStart(width * 2, '0'), 'hex');
    bytes.set(little ? digits.reverse() : digits, at);
  };
  bytes.set([0x7f, 0x45, 0x4c, 0x46, bits / 32, little ? 1 : 2, 1]);
  put(16, 2, 3);
  put(18, 2, cpu);
  put(bits === 64 ? 32 : 28, word, headerSize);
  put(bits === 64 ? 54 : 42, 2, segmentSize);
  put(bits === 64 ? 56 : 44, 2, 2);
  const segments = [
    [1, 0, bytes.length],
    [2, dynamicAt, bytes.length - dynamicAt],
  ];
  segments.forEach(([type, offset, size], index) => {
    const at = headerSize + index * segmentSize;
    const [offsetAt, addressAt, sizeAt] = bits === 64 ? [8, 16, 32] : [4, 8, 16];
    put(at, 4, type);
    put(at + offsetAt, word, offset);
    put(at + addressAt, word, base + offset);
    put(at + sizeAt, word, size);
  });
  bytes.write(strings, stringsAt);
  tags.flat().forEach((value, index) => put(dynamicAt + index * word, word, value));
  return bytes;
}

export function sourceOf(bytes, reads = []) {
  const read = (offset, length) => {
    const part = bytes.subarray(offset, offset + length);
    reads.push(part.length);
    return part;
  };
  return { size: bytes.length, read };
}
