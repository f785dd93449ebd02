// The bytes of a stored plan. docs/architecture/formats.md has the format.
import { inflateSync } from 'node:zlib';
import { deflate } from 'pako';
import { encodeRecords, framePlan, unframePlan, type PlanRecord } from '../../plan/file/format.js';

/** This record ends the plain ones, and the rest of the file is a zlib stream with more. */
const DEFLATED = '\0deflated\0\0\0';
/** A smaller plan is not worth the import of zlib at launch. */
const MAX_PLAIN_BYTES = 8192;
/** Most of a large plan is the same few paths over and over, which the fastest level finds. */
const LEVEL = 1;
/** The writer's loader looks for the second of these before it can inflate anything. */
const PLAIN_KINDS = ['target', 'writer-bytecode'];

/** @param interpreter The one that the settings name, if any. */
export function encodePlan(records: PlanRecord[], interpreter = ''): Buffer {
  const isPlain = ([kind]: PlanRecord): boolean => PLAIN_KINDS.includes(kind);
  const rest = encodeRecords(records.filter((record) => !isPlain(record)));
  if (rest.length <= MAX_PLAIN_BYTES) return framePlan(encodeRecords(records), interpreter);
  const ordered = PLAIN_KINDS.flatMap((wanted) => records.filter(([kind]) => kind === wanted));
  const plain = encodeRecords([...ordered, ['deflated', '']]);
  // Node's own zlib gives other bytes on other CPUs.
  return framePlan(Buffer.concat([plain, deflate(rest, { level: LEVEL })]), interpreter);
}

/** Gives undefined for a plan that is damaged or of a newer format. */
export function decodePlan(bytes: Buffer): PlanRecord[] | undefined {
  const encoded = unframePlan(bytes);
  if (!encoded) return undefined;
  const end = encoded.indexOf(DEFLATED);
  if (end < 0) return decodeRecords(encoded);
  const deflated = encoded.subarray(end + DEFLATED.length);
  return [encoded.subarray(0, end), inflateSync(deflated)].flatMap(decodeRecords);
}

function decodeRecords(encoded: Buffer): PlanRecord[] {
  const fields = encoded.toString().split('\0');
  const count = Math.floor(fields.length / 3);
  return Array.from({ length: count }, (_, at) => fields.slice(3 * at, 3 * at + 3) as PlanRecord);
}
