import { appendTo } from '../../base/groups.js';
import { count } from '../../base/words.js';
import type { WrittenUnion } from '../../editor/union/union.js';
import type { Offer } from '../../editor/union/wheels.js';
import { indent } from './output.js';

const MAX_NAMED = 3;

/** Says whose venv it is, and who does not get what it has at a launch. */
export function summarizeUnion({ targets, leftOut, disagreements }: WrittenUnion): string[] {
  const byReason = new Map<string, string[]>();
  for (const { target, reason } of leftOut) appendTo(byReason, reason, target);
  const versions = disagreements.map(
    ({ name, winner, losers }) =>
      `${name} ${describe(winner)} wins over ${losers.map(describe).join(', ')}`,
  );
  return [
    `The venv serves ${count(targets.length, 'target')}.`,
    ...(versions.length ? ['Where they disagree, the newest version wins:'] : []),
    ...indent(versions),
    ...[...byReason].flatMap(([reason, names]) => [`Left out, as ${reason}:`, ...indent(names)]),
  ];
}

function describe({ version, targets }: Offer): string {
  const more = targets.length > MAX_NAMED ? ` and ${targets.length - MAX_NAMED} more` : '';
  return `${version} (${targets.slice(0, MAX_NAMED).join(', ')}${more})`;
}
