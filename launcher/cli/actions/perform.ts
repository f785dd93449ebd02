import { writeFileSync } from 'node:fs';
import { formatError, formatWarning } from '../../base/log.js';
import { gatherFacts } from './facts.js';
import { planFromRequest } from './plan.js';
import { badRequest, Request } from './request.js';

/** The names are those of Bazel's WorkResponse. */
export interface Outcome {
  exitCode: number;
  /** What the build should print. */
  output: string;
}

/** Carries out one action. It keeps nothing, so a worker gives what a new process would. */
export function perform(words: string[]): Outcome {
  try {
    const request = new Request(words);
    const { content, warnings } = answer(request);
    writeFileSync(request.one('output'), content);
    return { exitCode: 0, output: warnings.map(formatWarning).join('') };
  } catch (error) {
    return failure(error);
  }
}

export function failure(error: unknown): Outcome {
  return { exitCode: 1, output: formatError(error) };
}

function answer(request: Request): { content: Buffer | string; warnings: string[] } {
  const action = request.one('action');
  if (action === 'plan') return planFromRequest(request);
  if (action !== 'facts') throw badRequest(`unknown action: ${action}`);
  const facts = gatherFacts(request.one('label'), {
    wheel: request.files('wheel'),
    named: request.files('named'),
    libraries: request.files('library'),
  });
  return { content: JSON.stringify(facts), warnings: [] };
}
