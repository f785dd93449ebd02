import { errnoOf, RunfilesError } from '../../runfiles/errors.js';

export type LaunchErrorCode =
  | 'bad-binary'
  | 'bad-interpreter'
  | 'bad-lock'
  | 'bad-output'
  | 'bad-runfiles'
  | 'bad-settings'
  | 'conflict'
  | 'no-cache'
  | 'no-interpreter'
  | 'no-main'
  | 'no-runfiles'
  | 'too-large'
  | 'usage';

/** `code` is stable; `message` names the file and the cause; `hint` is the remedy. */
export class LaunchError extends Error {
  constructor(
    readonly code: LaunchErrorCode,
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

export interface Failure {
  code: string;
  message: string;
  hint: string;
}

/** Puts any thrown value into the words that a user sees, never a stack trace. */
export function toFailure(error: unknown): Failure {
  if (error instanceof LaunchError || error instanceof RunfilesError) {
    return { code: error.code, message: error.message, hint: error.hint };
  }
  const message = error instanceof Error ? error.message : String(error);
  return errnoOf(error)
    ? { code: 'system', message, hint: 'check the path, its permissions and the free space' }
    : { code: 'internal', message, hint: 'this is a bug; PYLAUNCH_VERBOSE=1 shows where' };
}
