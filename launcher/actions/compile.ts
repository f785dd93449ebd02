// Compiles a wheel or a py_library into a bytecode pack. A build has thousands of small libraries,
// so a worker keeps its Python running between them.
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { LaunchError } from '../base/errors.js';
import type { ActionRequest } from '../read/request.js';

/** compile_pack.py prints this after each pack, with the wait status of its child. */
const ANSWER = /(?:^|\n)pylaunch-compiled (\d+)\n/;
const SIGNAL_BITS = 0x7f;

interface Outcome {
  /** Empty after a success. */
  failure: string;
  said: string;
}

/** Bazel starts another worker for another interpreter. */
let compiler: Compiler | undefined;

export async function compilePack(request: ActionRequest): Promise<string[]> {
  const pack = request.one('output');
  const [python] = readFileSync(request.one('choice'), 'utf8').split('\n');
  if (!python) {
    writeFileSync(pack, '');
    return [];
  }
  if (!compiler?.isRunning) compiler = new Compiler(python, request.one('script'));
  const { failure, said } = await compiler.ask([
    pack,
    request.one('warnings'),
    ...request.files('source').flat(),
  ]);
  if (!failure) return [];
  throw new LaunchError(
    'bad-interpreter',
    `${python} ended with ${failure} while it compiled ${pack}: ${said.trimEnd().split('\n').at(-1)}`,
    'build again, perhaps with more memory, or pass --@pylaunch//bazel:precompile=false',
  );
}

class Compiler {
  isRunning = true;
  readonly #child;
  #said = '';
  #answer?: (outcome: Outcome) => void;

  constructor(python: string, script: string) {
    const env = { ...process.env, PYTHONHASHSEED: '0' };
    // execa would take longer to load than most libraries take to compile.
    this.#child = spawn(python, ['-BsS', script, '--serve'], { env });
    const end = (failure: string): void => {
      this.isRunning = false;
      this.#finish(failure);
    };
    this.#child.on('error', (error) => end(error.message));
    this.#child.on('close', (status, signal) => end(signal ?? `status ${status}`));
    // If Python has gone, `close` says why.
    this.#child.stdin.on('error', () => undefined);
    for (const stream of [this.#child.stdout, this.#child.stderr])
      stream.on('data', (data: Buffer) => this.#hear(data.toString()));
  }

  ask(fields: string[]): Promise<Outcome> {
    this.#keepNodeAlive('ref');
    this.#child.stdin.write(`${fields.join('\0')}\n`);
    return new Promise((resolve) => (this.#answer = resolve));
  }

  #hear(text: string): void {
    this.#said += text;
    const answer = ANSWER.exec(this.#said);
    if (!answer) return;
    this.#said = this.#said.slice(0, answer.index);
    const status = Number(answer[1]);
    const signal = status & SIGNAL_BITS;
    this.#finish(signal ? `signal ${signal}` : status ? 'an error' : '');
  }

  #finish(failure: string): void {
    this.#keepNodeAlive('unref');
    this.#answer?.({ failure, said: this.#said });
    this.#said = '';
  }

  #keepNodeAlive(method: 'ref' | 'unref'): void {
    const { stdin, stdout, stderr } = this.#child;
    for (const handle of [this.#child, ...([stdin, stdout, stderr] as Socket[])]) handle[method]();
  }
}
