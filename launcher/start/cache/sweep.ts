import { existsSync, writeFileSync } from 'node:fs';
import { statIfAny, unlessFailing } from '../../base/files.js';
import { explainDecision } from '../../base/log.js';
import { listEntries, type Entry } from './entry.js';
import { findEntriesInUse } from './in-use.js';
import type { Cache } from './location.js';
import { removeDeadPlans } from './saved-launches.js';
import { collectLeftovers, discard } from './staging.js';

const MINUTE_MS = 60_000;
export const DAY_MS = 24 * 60 * MINUTE_MS;
const LAUNCH_BUDGET_MS = 250;

export interface Limits {
  maxAgeMs: number;
  maxBytes: number;
  /** Spares what a process that we cannot see, in a sandbox or a container, may have started. */
  graceMs: number;
}

export function limitsFrom(env: NodeJS.ProcessEnv): Limits {
  const number = (text: string | undefined, fallback: number): number =>
    text && Number(text) >= 0 ? Number(text) : fallback;
  return {
    maxAgeMs: number(env.PYLAUNCH_CACHE_MAX_DAYS, 30) * DAY_MS,
    maxBytes: number(env.PYLAUNCH_CACHE_MAX_MB, 10_240) * 2 ** 20,
    graceMs: 60 * MINUTE_MS,
  };
}

/** Keeps the cache within its limits. Only cold launches pay, and at most once a minute. */
export function tidy(cache: Cache, env: NodeJS.ProcessEnv): void {
  if (cache.isNew) return;
  collectLeftovers(cache);
  const marker = `${cache.root}/swept`;
  if (Math.abs(Date.now() - (statIfAny(marker)?.mtimeMs ?? 0)) < MINUTE_MS) return;
  const deadline = Date.now() + LAUNCH_BUDGET_MS;
  const { removed } = sweep(cache.root, limitsFrom(env), deadline);
  removed.forEach(({ path }) => explainDecision(`removed from the cache: ${path}`));
  if (Date.now() < deadline) unlessFailing(() => writeFileSync(marker, ''));
}

/** Removes entries that are too old, or orphaned, or over the size, least recently used first. */
export function sweep(
  root: string,
  limits: Limits,
  deadline = Infinity,
): { removed: Entry[]; inUse: Entry[] } {
  const entries = listEntries(root).sort((one, other) => one.lastUsedMs - other.lastUsedMs);
  let total = entries.reduce((sum, { bytes }) => sum + bytes, 0);
  let isInUse: ((entry: Entry) => boolean) | undefined;
  const [removed, inUse]: [Entry[], Entry[]] = [[], []];
  for (const entry of entries) {
    const idleMs = Math.max(Date.now() - entry.lastUsedMs, 0);
    if (idleMs < limits.graceMs || (removed.length && Date.now() > deadline)) break;
    const isOrphan = entry.source !== undefined && !existsSync(entry.source);
    if (idleMs < limits.maxAgeMs && total <= limits.maxBytes && !isOrphan) continue;
    isInUse ??= findEntriesInUse(root);
    if (isInUse(entry)) {
      inUse.push(entry);
      continue;
    }
    unlessFailing(() => discard({ root }, entry.path));
    if (existsSync(entry.path)) continue;
    removed.push(entry);
    total -= entry.bytes;
  }
  if (removed.length) removeDeadPlans(root);
  return { removed, inUse };
}
