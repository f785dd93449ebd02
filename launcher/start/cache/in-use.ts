import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { unlessFailing } from '../../base/files.js';
import { USED, type Entry } from './entry.js';

/** Looks at the running processes once, and then says which entries they use. */
export function findEntriesInUse(root: string): (entry: Entry) => boolean {
  const mentioned = new Set<string>();
  for (const text of describeProcesses()) {
    for (const rest of text.split(`${root}/`).slice(1)) {
      mentioned.add(`${root}/${/^\w+\/[\w.-]+/.exec(rest)?.[0]}`);
    }
  }
  return ({ path }) => mentioned.has(path) || lastUserIsRunning(path);
}

/** A program names its venv in its command and in PATH, and its tree in RUNFILES_DIR. */
function describeProcesses(): string[] {
  if (!existsSync('/proc/self/cmdline')) {
    const options = { encoding: 'utf8', maxBuffer: 256 << 20 } as const;
    return [spawnSync('/bin/ps', ['-axwwE', '-o', 'command'], options).stdout ?? ''];
  }
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => [`/proc/${pid}/cmdline`, `/proc/${pid}/environ`])
    .map((file) => unlessFailing(() => readFileSync(file, 'utf8')) ?? '');
}

// Covers a head that is about to exec, and a server that overwrote its command with a title.
function lastUserIsRunning(entry: string): boolean {
  const program = unlessFailing(() => {
    const pid = Number.parseInt(readFileSync(`${entry}/${USED}`, 'utf8'), 10);
    return readlinkSync(`/proc/${pid}/exe`);
  });
  return /\/(python[^/]*|pypy[^/]*|[bd]?a?sh)$/.test(program ?? '');
}
