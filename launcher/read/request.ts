import { readFileSync } from 'node:fs';
import { LaunchError } from '../base/errors.js';
import { appendTo } from '../base/groups.js';

const FLAGFILE = '--flagfile=';

/** A file or a directory of the build, with its runfiles path. */
export type Input = [runfilesPath: string, path: string];

/** What bazel/private/requests.bzl asks for: words of the form KIND=VALUE, or files of them. */
export class ActionRequest {
  readonly #values = new Map<string, string[]>();

  constructor(words: string[]) {
    for (const line of words.flatMap(linesOf)) {
      const at = line.indexOf('=');
      if (at > 0) appendTo(this.#values, line.slice(0, at), line.slice(at + 1));
    }
  }

  one(kind: string): string {
    const [value] = this.all(kind);
    if (value === undefined) throw badRequest(`it has no ${kind}=`);
    return value;
  }

  all(kind: string): string[] {
    return this.#values.get(kind) ?? [];
  }

  /** What the user wrote comes as JSON, since it may hold line breaks. */
  options<Options>(): Options {
    return JSON.parse(this.one('options')) as Options;
  }

  /** The files of each wheel, or of the interpreter. */
  components(): Input[][] {
    return this.all('component')
      .map((number) => this.files(`component-${number}`))
      .filter(({ length }) => length);
  }

  /** Each file has two values: its runfiles path, and its path in the action. */
  files(kind: string): Input[] {
    const values = this.all(kind);
    return values.flatMap((runfilesPath, at) =>
      at % 2 ? [] : [[runfilesPath, values[at + 1] ?? '']],
    );
  }
}

export function badRequest(cause: string): LaunchError {
  const hint = "only pylaunch's rules run actions.cjs, and both must be of one release";
  return new LaunchError('usage', `a build action got a bad request: ${cause}`, hint);
}

function linesOf(word: string): string[] {
  if (!word.startsWith(FLAGFILE)) return [word];
  return readFileSync(word.slice(FLAGFILE.length), 'utf8').split('\n');
}
