import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { LaunchError, type LaunchErrorCode } from '../base/errors.js';
import ASK from './head/ask.sh';

/** `-p` keeps BASH_ENV and exported functions away, as in a launcher. */
export const SHELL = existsSync('/bin/bash') ? ['/bin/bash', '-p'] : ['/bin/sh'];
const MAX_ANSWER_BYTES = 256 << 20;

export interface Question {
  /** A file with the writer's sections, or a line break and their text. */
  sections: string;
  /** The interpreter to try first. */
  python?: string;
  /** Whether no other will do. */
  isAboutPython?: boolean;
  /** By default `writer.requests`. */
  module?: string;
  values: Record<string, string>;
  /** For its stdin. */
  input?: Buffer;
  env: NodeJS.ProcessEnv;
}

/** Gives the writer's JSON. */
export function askWriter<Answer>(question: Question): Answer {
  const answer = runWriter(question);
  // The writer escapes a byte that is not UTF-8 as a lone surrogate.
  if (
    /(?<!\\ud[89ab]..)\\udc[89a-f]/.test(answer) &&
    !/^(list|prune)$/.test(question.values.request ?? '')
  ) {
    throw new LaunchError('no-cache', `a path is not UTF-8: ${answer}`, 'rename the directory');
  }
  return JSON.parse(answer) as Answer;
}

/** Starts the writer with the head's own shell, so that it finds what a launch would. */
export function runWriter(question: Question): string {
  const {
    sections,
    python = '',
    isAboutPython,
    module = 'writer.requests',
    values,
    env,
  } = question;
  const words = Object.entries(values).map(([name, value]) => `${name}=${value}`);
  const [shell = '', ...flags] = SHELL;
  const args = [sections, python, isAboutPython ? 'only' : '', module, ...words];
  // This is in the launcher's bundle too, which has no room for execa.
  const { status, stdout, stderr, error } = spawnSync(
    shell,
    [...flags, '-c', ASK, shell, ...args],
    {
      env,
      input: question.input ?? '',
      encoding: 'utf8',
      maxBuffer: MAX_ANSWER_BYTES,
    },
  );
  if (status === 0) return stdout.replace(/\n$/, '');
  const code = isAboutPython ? 'bad-interpreter' : 'no-cache';
  throw parseRefusal(stderr ?? '', code) ?? error ?? new Error(`the writer failed: ${stderr}`);
}

/** The error that a head has printed, if it has. */
export function parseRefusal(stderr: string, code: LaunchErrorCode): LaunchError | undefined {
  const [, message, hint] = /pylaunch: error: (.*)\nhint: (.*?)\n?$/s.exec(stderr) ?? [];
  return message && hint ? new LaunchError(code, message, hint) : undefined;
}
