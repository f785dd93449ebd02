import fc from 'fast-check';
import { expect, test } from 'vitest';
import { digestOf, JOBS, OUTPUT_BYTES } from '../../../launcher/ship/deflate/jobs.js';

const output = new Uint8Array(OUTPUT_BYTES);

/** Deflates the files in one job, and returns what the last of them became. */
function deflateLast(texts) {
  const blocks = texts.map((text) => {
    const source = { bytes: Buffer.from(text) };
    const { size, crcs } = digestOf(source);
    return { source, offset: 0, size, crcs: [0, crcs[0]], deflate: 'yes', isLast: true };
  });
  const ends = JOBS.deflate({ blocks, output }).blocks.map(({ end }) => end);
  return Buffer.from(output.subarray(ends.at(-2) ?? 0, ends.at(-1)));
}

test('a file deflates to the same bytes whichever file comes before it', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', 'c'), minLength: 1, size: 'large' });
  fc.assert(
    fc.property(text, text, (before, file) => {
      expect(deflateLast([before, file])).toEqual(deflateLast([file]));
    }),
  );
});
