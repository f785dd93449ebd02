import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { excerpt } from '../../runfiles/errors.js';
import { badRequest } from '../read/request.js';
import { failure, perform, type WorkResponse } from './perform.js';

interface WorkRequest {
  arguments: string[];
  requestId?: number;
}

/** Just after Bazel has read a response, whether it was waiting for it or asleep. */
const NUDGE_DELAYS_MS = [2, 12];

/** Bazel's JSON worker protocol: a line for each request, and a line for each response. */
export async function serve(requests: Readable, responses: Writable): Promise<void> {
  for await (const line of createInterface({ input: requests })) {
    if (!line.trim()) continue;
    responses.write(`${JSON.stringify(await respond(line))}\n`);
    nudge(responses);
  }
}

/**
 * Bazel sleeps in steps of 10 ms until a response has begun, which is longer than most plans take.
 * So the next one begins early, with the white space that JSON allows.
 */
function nudge(responses: Writable): void {
  for (const delay of NUDGE_DELAYS_MS) setTimeout(() => responses.write(' '), delay).unref();
}

async function respond(line: string): Promise<WorkResponse & { requestId: number }> {
  const request = parseWorkRequest(line);
  const response = request
    ? await perform(request.arguments)
    : failure(badRequest(`not a WorkRequest in JSON: ${excerpt(line)}`));
  return { ...response, requestId: request?.requestId ?? 0 };
}

function parseWorkRequest(line: string): WorkRequest | undefined {
  try {
    const request = JSON.parse(line) as WorkRequest;
    return request.arguments.every((word) => typeof word === 'string') ? request : undefined;
  } catch {
    return undefined;
  }
}
