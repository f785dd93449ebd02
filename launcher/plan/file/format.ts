import { toBytes } from '../../base/bytes.js';

// Raised only when an older writer would misread a plan. See docs/architecture/formats.md.
// Generated from constants.json.
const PLAN_FORMAT = 2;
export const PLAN_SUFFIX = '.launch.plan';

// Python computes this remainder with no import, and faster than it could load hashlib.
const PRIME = 0xc6a4a7935bd1e99dn;

export type RecordKind =
  // What must hold for the plan to be this binary's.
  | 'says'
  | 'sum'
  | 'needs'
  | 'fetched'
  | 'contents'
  // The program.
  | 'target'
  | 'python'
  | 'shuns'
  | 'version'
  | 'library'
  | 'private'
  | 'stand-in'
  | 'fallback'
  | 'start'
  | 'flag'
  | 'export'
  | 'env'
  | 'writer-bytecode'
  // The venv.
  | 'folder'
  | 'link'
  | 'absent'
  | 'folded'
  | 'copy'
  | 'expand-for'
  | 'alias'
  | 'file'
  | 'optional'
  | 'not-for'
  | 'script'
  | 'hook'
  // For the command.
  | 'made-up';

/** No text holds a NUL. */
export type PlanRecord<Kind = RecordKind> = [kind: Kind, first: string, second?: string];

export function encodeRecords(records: PlanRecord<string>[]): Buffer {
  const fields = records.map(([kind, first, second = '']) => `${kind}\0${first}\0${second}\0`);
  return toBytes(fields.join(''));
}

/** @param interpreter The one that the settings name, if any. The shell head reads it. */
export function framePlan(records: Uint8Array, interpreter = ''): Buffer {
  const body = Buffer.concat([toBytes(`${interpreter}\n`), records]);
  return Buffer.concat([Buffer.from(`pylaunch-plan ${PLAN_FORMAT} ${checksumOf(body)}\n`), body]);
}

/** Gives the encoded records, or undefined for a plan that is damaged or of a newer format. */
export function unframePlan(bytes: Buffer): Buffer | undefined {
  const body = bytes.subarray(bytes.indexOf('\n') + 1);
  const line = bytes.toString('latin1', 0, bytes.length - body.length);
  const [, format, checksum] = /^pylaunch-plan ([1-9]) (\w+)\n$/.exec(line) ?? [];
  if (Number(format) > PLAN_FORMAT || checksum !== checksumOf(body)) return undefined;
  return body.subarray(body.indexOf('\n') + 1);
}

/** The bytes, after a byte 1, as one big-endian number modulo a prime. */
export function checksumOf(bytes: Buffer): string {
  const step = 1 << 12;
  let sum = 1n;
  for (let at = 0; at < bytes.length; at += step) {
    const digits = bytes.toString('hex', at, at + step);
    sum = ((sum << BigInt(4 * digits.length)) + BigInt(`0x${digits}`)) % PRIME;
  }
  return sum.toString(16).padStart(16, '0');
}
