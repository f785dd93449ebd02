import { writeSync } from 'node:fs';
import { errnoOf } from '../../runfiles/errors.js';
import { toFailure } from './errors.js';

function isVerbose(): boolean {
  return Boolean(process.env.PYLAUNCH_VERBOSE || process.env.RULES_PYTHON_BOOTSTRAP_VERBOSE);
}

export function explainDecision(text: string): void {
  if (isVerbose()) writeFully(2, `pylaunch: ${text}\n`);
}

export function warn(text: string): void {
  writeFully(2, `pylaunch: warning: ${text}\n`);
}

export function reportError(error: unknown): void {
  const { code, message, hint } = toFailure(error);
  writeFully(2, `pylaunch: error: ${message}\nhint: ${hint}\n`);
  if (code === 'internal' && error instanceof Error) explainDecision(error.stack ?? '');
}

/** Avoids process.stdout and stderr, which are slow to load and change the descriptor's flags. */
export function writeFully(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // Anything but a full pipe means that nobody is listening.
      if (errnoOf(error) !== 'EAGAIN') return;
    }
  }
}
