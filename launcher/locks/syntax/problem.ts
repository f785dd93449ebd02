import { excerpt } from '../../../runfiles/errors.js';
import { isGarbled } from '../../../runfiles/text.js';
import { LaunchError } from '../../base/errors.js';

export const KNOWN_FORMATS =
  'requirements.txt, uv.lock, poetry.lock, pdm.lock, Pipfile.lock and pylock.toml';
const CORRECT_IT = `correct it, or write the lock again; the known formats are ${KNOWN_FORMATS}`;

/** Thrown with what is wrong; the caller knows the file and the line. */
export class SyntaxProblem extends Error {
  constructor(
    message: string,
    readonly hint = CORRECT_IT,
  ) {
    super(message);
  }
}

/** Blames the encoding if that is why the text makes no sense. */
export function invalid(what: string, text: string): SyntaxProblem {
  return encodingProblem(text) ?? new SyntaxProblem(`not a valid ${what}: ${excerpt(text)}`);
}

export function encodingProblem(text: string): SyntaxProblem | undefined {
  if (!isGarbled(text)) return undefined;
  const hint = `save the file as UTF-8; the known formats are ${KNOWN_FORMATS}`;
  return new SyntaxProblem(`not UTF-8 or UTF-16 text: ${excerpt(text.slice(0, 80))}`, hint);
}

export function pastLimit(problem: string): SyntaxProblem {
  return new SyntaxProblem(
    problem,
    'check that this is a lock; docs/reference/locks.md has the limits',
  );
}

/** Gives a syntax problem the place where it stands. */
export function at<T>(where: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof SyntaxProblem ? placed(where, error) : error;
  }
}

export function placed(where: string, { message, hint }: SyntaxProblem): LaunchError {
  return new LaunchError('bad-lock', `${where}: ${message}`, hint);
}
