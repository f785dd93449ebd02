import { writeSync } from 'node:fs';
import { errnoOf } from '../../runfiles/errors.js';
import { toFailure } from './errors.js';

function isVerbose(): boolean {
  // The spellings of start/head/switches.sh, which refuses what is neither on nor off.
  const isOn = /^(1|true|y|yes|on)$/i.test(process.env.PYLAUNCH_VERBOSE ?? '');
  return isOn || Boolean(process.env.RULES_PYTHON_BOOTSTRAP_VERBOSE);
}

export function explainDecision(text: string): void {
  if (isVerbose()) writeFully(2, `pylaunch: ${text}\n`);
}

export function warn(text: string): void {
  writeFully(2, formatWarning(text));
}

export function reportError(error: unknown): void {
  writeFully(2, formatError(error));
  if (toFailure(error).code === 'internal' && error instanceof Error)
    explainDecision(error.stack ?? '');
}

export function formatWarning(text: string): string {
  return `pylaunch: warning: ${text}\n`;
}

export function formatError(error: unknown): string {
  const { message, hint } = toFailure(error);
  return `pylaunch: error: ${message}\nhint: ${hint}\n`;
}

/** Avoids process.stdout and stderr, which are slow to load and change the descriptor's flags. */
export function writeFully(descriptor: number, content: string | Buffer): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // Anything but a full pipe means that nobody is listening.
      if (errnoOf(error) !== 'EAGAIN') return;
    }
  }
}
