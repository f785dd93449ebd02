import { execaSync } from 'execa';
import TIMER from './timer.py';

export interface Contender {
  command: string[];
  env: Record<string, string>;
  /** A directory to remove before each run. */
  emptied?: string;
}

export interface Timing {
  /** The median. */
  ms: number;
  /** The peak of the largest process. */
  megabytes: number;
}

/**
 * The contenders take turns, so that a noisy moment hits all alike. Python does the timing, since
 * Node takes milliseconds to start a process and cannot see its memory.
 */
export function race<Name extends string>(
  contenders: Record<Name, Contender>,
  runs: number,
  warmUps = 2,
): Record<Name, Timing> {
  const input = JSON.stringify({ contenders, runs: runs + warmUps });
  const { stdout } = execaSync('python3', ['-Ic', TIMER], { input, stderr: 'inherit' });
  const results = Object.entries(JSON.parse(stdout) as Record<Name, Timing[]>) as [
    Name,
    Timing[],
  ][];
  const summarize = (all: Timing[]): Timing => ({
    ms: median(all.slice(warmUps).map(({ ms }) => ms)),
    megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
  });
  return Object.fromEntries(results.map(([name, all]) => [name, summarize(all)])) as Record<
    Name,
    Timing
  >;
}

export function median(values: number[]): number {
  return values.toSorted((one, other) => one - other)[values.length >> 1] ?? NaN;
}
