import { writeFileSync } from 'node:fs';
import { formatError, formatWarning } from '../base/log.js';
import { encodeFacts } from '../read/tree/facts.js';
import { gatherFacts } from './facts.js';
import { renderListing } from './fetched.js';
import type { Listed } from './inputs.js';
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

function answer(request: Request): { content: Buffer; warnings: string[] } {
  const action = request.one('action');
  if (action === 'plan') return planFromRequest(request);
  if (action !== 'facts') throw badRequest(`unknown action: ${action}`);
  return { content: readTarget(request), warnings: [] };
}

/** Gives the facts, and writes the listing if the request has one. */
function readTarget(request: Request): Buffer {
  const [kept, fetched] = [request.files('wheel'), request.files('fetched')];
  const { wheel, others, folders } = gatherFacts({
    wheel: [...kept, ...fetched],
    libraries: request.files('library'),
  });
  for (const listing of request.all('listing')) {
    const keysOf = (files: Listed[]): string[] => files.map(([key]) => key);
    const places = { anchored: request.one('anchored'), homes: request.all('home') };
    const keys = { kept: keysOf(kept), fetched: keysOf(fetched) };
    writeFileSync(listing, renderListing({ ...places, ...keys }, wheel));
  }
  return encodeFacts(request.one('label'), new Map([...others, ...wheel]), folders);
}
