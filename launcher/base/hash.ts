/** A 64-bit name for a cache entry. Not node:crypto, which takes longer to load than this to run. */
export function shortHash(text: string): string {
  let high = 0x811c9dc5;
  let low = 0x9e3779b9;
  // Four bytes a step, because this runs once and so never leaves V8's interpreter.
  const words = new Int32Array(Math.ceil(Buffer.byteLength(text) / 4));
  Buffer.from(words.buffer).write(text);
  const { imul } = Math;
  for (let index = 0; index < words.length; index++) {
    high = imul(((high << 15) | (high >>> 17)) ^ (words[index] as number), 0x85ebca6b);
    low = imul(((low << 13) | (low >>> 19)) ^ high, 0x5bd1e995);
  }
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
