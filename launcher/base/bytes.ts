// A file's name need not be UTF-8. As in Python, each byte of such a name that is not ASCII stands
// in a string as a lone surrogate.
const FIRST_SURROGATE = 0xdc00;
const LONE_SURROGATES = /([\udc80-\udcff]+)/u;

export function fromBytes(bytes: Buffer): string {
  const text = bytes.toString();
  if (Buffer.from(text).equals(bytes)) return text;
  const escape = (byte: string): string =>
    String.fromCharCode(FIRST_SURROGATE + byte.charCodeAt(0));
  return bytes.toString('latin1').replace(/[\x80-\xff]/g, escape);
}

export function toBytes(text: string): Buffer {
  // Latin-1 keeps the low byte of each character, and the odd parts are what the pattern matched.
  const parts = text.split(LONE_SURROGATES);
  return Buffer.concat(parts.map((part, at) => Buffer.from(part, at % 2 ? 'latin1' : 'utf8')));
}

/** What a call of node:fs needs to find the file. */
export function toSystemPath(path: string): string | Buffer {
  return LONE_SURROGATES.test(path) ? toBytes(path) : path;
}

/** Node puts this character in the place of what it cannot decode in a name or a variable. */
export function wasNotUtf8(text: string): boolean {
  return text.includes('\uFFFD');
}
