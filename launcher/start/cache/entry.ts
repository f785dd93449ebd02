import { readdirSync, readFileSync } from 'node:fs';
import { statIfAny, unlessFailing } from '../../base/files.js';
import { shortHash } from '../../base/hash.js';

const ENTRY_KINDS = ['venvs', 'trees', 'apps', 'stubs'] as const;

export const RECORD = '.pylaunch/entry.json';
/** Each launch writes its PID here, which also dates the last use. */
export const USED = '.pylaunch/used';
/** Written first and never read, so a cleaner that goes by age takes it before anything else. */
export const CANARY = '.pylaunch/canary';

export interface EntryRecord {
  target: string;
  /** What the entry was made from; once that is gone, the entry is useless. */
  source?: string;
  bytes: number;
}

export interface Entry extends EntryRecord {
  kind: (typeof ENTRY_KINDS)[number];
  path: string;
  lastUsedMs: number;
}

export function entryName(kind: Entry['kind'], label: string, identity: string): string {
  return `${kind}/${label.replace(/[^\w.-]/g, '_').slice(0, 24)}-${shortHash(identity)}`;
}

/** Only folders with the kind of name that we give count; anything else is not ours to touch. */
export function listEntries(root: string): Entry[] {
  return ENTRY_KINDS.flatMap((kind) =>
    (unlessFailing(() => readdirSync(`${root}/${kind}`, { withFileTypes: true })) ?? [])
      .filter((each) => each.isDirectory() && /-[0-9a-f]{16}$/.test(each.name))
      .map(({ name }) => readEntry(kind, `${root}/${kind}/${name}`)),
  );
}

function readEntry(kind: Entry['kind'], path: string): Entry {
  const lastUsedMs = (statIfAny(`${path}/${USED}`) ?? statIfAny(path))?.mtimeMs ?? 0;
  const { target = '(damaged)', source, bytes = 0 } = readRecord(`${path}/${RECORD}`);
  return {
    kind,
    path,
    lastUsedMs,
    target,
    source,
    bytes: bytes + bytesBeneath(`${path}/.pylaunch/bytecode`),
  };
}

function readRecord(file: string): Partial<EntryRecord> {
  const text = unlessFailing(() => readFileSync(file, 'utf8'));
  // A crash of the machine can leave the file empty.
  return text?.endsWith('}') ? (JSON.parse(text) as EntryRecord) : {};
}

function bytesBeneath(folder: string): number {
  if (!statIfAny(folder)) return 0;
  const names =
    unlessFailing(() => readdirSync(folder, { recursive: true, encoding: 'utf8' })) ?? [];
  return names.reduce((sum, name) => sum + (statIfAny(`${folder}/${name}`)?.blocks ?? 0) * 512, 0);
}
