import { LaunchError } from '../../base/errors.js';
import { appendTo } from '../../base/groups.js';
import type { Settings } from '../../read/settings/settings.js';

export interface Contender {
  repository: string;
  /** A version, "the file" or "the folder". The JSON of `explain` has these words. */
  offers: string;
  /** The runfiles path, where two contenders have one repository. */
  key?: string;
}

export interface Conflict {
  kind: 'version' | 'path';
  /** A distribution's name, or a path in the venv. */
  subject: string;
  winner: Contender;
  losers: Contender[];
  /** A pin settled it, so it needs no attention. */
  pinned: boolean;
}

const MAX_SHOWN = 5;

/** Applies `onConflict`: gives the warnings, or throws. */
export function judgeConflicts(conflicts: Conflict[], policy: Settings['onConflict']): string[] {
  const messages = summarizeConflicts(conflicts);
  if (policy === 'error' && messages.length) {
    const rest = messages.length > MAX_SHOWN ? [`and ${messages.length - MAX_SHOWN} more`] : [];
    throw new LaunchError(
      'conflict',
      [...messages.slice(0, MAX_SHOWN), ...rest].join('\n'),
      'depend on only one of them, or choose with "pins", or set "onConflict" to "warn"',
    );
  }
  return policy === 'warn' ? messages : [];
}

/** One line for each open conflict; the paths that the same repositories dispute share a line. */
export function summarizeConflicts(conflicts: Conflict[]): string[] {
  const groups = new Map<string, Conflict[]>();
  for (const conflict of conflicts.filter((each) => !each.pinned)) {
    const subject = conflict.kind === 'version' ? conflict.subject : '';
    const contenders = [conflict.winner, ...conflict.losers].map(describeOffer);
    appendTo(groups, [subject, ...contenders].join('\n'), conflict);
  }
  return [...groups.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const more = others.length ? ` and ${others.length} more` : '';
    return `${problemOf(first)} ${first.subject}${more}: ${describeContest(first)}`;
  });
}

export function describeContest({ winner, losers }: Conflict): string {
  const describe = (contender: Contender): string => contender.key ?? describeOffer(contender);
  return `${describe(winner)} wins over ${losers.slice(0, MAX_SHOWN).map(describe).join(', ')}`;
}

function describeOffer({ offers, repository }: Contender): string {
  return `${offers === 'the folder' ? 'the directory' : offers} from ${repository}`;
}

function problemOf({ kind, winner, losers }: Conflict): string {
  if (kind === 'version') return 'several versions of';
  const isOneWheel = losers.every(({ repository }) => repository === winner.repository);
  return isOneWheel ? `${winner.repository} has different files for` : 'wheels conflict at';
}
