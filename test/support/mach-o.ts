const ARM64 = 0x0100000c;
export const X86_64 = 0x01000007;

function words(values, write = 'writeUInt32LE') {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes[write](value, 4 * index));
  return bytes;
}

function naming(type, name, fields) {
  const start = 12 + 4 * fields;
  const size = Math.ceil((start + Buffer.byteLength(name) + 1) / 8) * 8;
  const command = Buffer.alloc(size);
  words([type, size, start]).copy(command);
  command.write(name, start);
  return command;
}

/** A macOS library with only the load commands that the planner reads. */
export function makeMachO({
  needed = [],
  weak = [],
  id,
  rpath = [],
  symbols = [],
  cpu = ARM64,
} = {}) {
  const named = [
    ...(id ? [naming(0xd, id, 3)] : []),
    ...needed.map((name) => naming(0xc, name, 3)),
    ...weak.map((name) => naming(0x80000018, name, 3)),
    ...rpath.map((path) => naming(0x8000001c, path, 0)),
  ];
  const strings = Buffer.from(`\0${symbols.map((name) => `_${name}\0`).join('')}`);
  const length = Buffer.concat(named).length + 24;
  return Buffer.concat([
    words([0xfeedfacf, cpu, 0, id ? 6 : 8, named.length + 1, length, 0, 0]),
    ...named,
    words([0x2, 24, 0, 0, 32 + length, strings.length]),
    strings,
  ]);
}

export function makeUniversal(...files) {
  let offset = 8 + 20 * files.length;
  const table = files.flatMap((file) => {
    offset += file.length;
    return [file.readUInt32LE(4), 0, offset - file.length, file.length, 0];
  });
  return Buffer.concat([words([0xcafebabe, files.length, ...table], 'writeUInt32BE'), ...files]);
}
