import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { expectRefusal, test, write } from '../support/app.js';
import { PROJECT } from '../support/machine.js';

const ACTIONS = `${PROJECT}/dist/actions.cjs`;
// On a signal, reports what the process still holds. V8 frees some tables only in a second
// collection.
const HEAP_PROBE = `process.on('SIGUSR2', () => {
  gc();
  gc();
  const { heapUsed, external } = process.memoryUsage();
  console.log(heapUsed + external);
});`;

function startWorker(...nodeFlags) {
  const worker = execa('node', [...nodeFlags, ACTIONS, '--persistent_worker'], {
    buffer: false,
    reject: false,
  });
  onTestFinished(() => void worker.kill());
  const lines = createInterface({ input: worker.stdout })[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  const send = (line) => {
    worker.stdin.write(`${line}\n`);
    return next();
  };
  const ask = (words) => send(JSON.stringify({ arguments: words, requestId: 0 }));
  return { worker, next, send, ask };
}

/** The requests for two wheels that conflict, and then for a binary of both. */
function requestsFor(directory, name) {
  const wheels = ['a', 'b'].map((wheel) => `${name}_${wheel}`);
  const runfilesPathOf = (wheel) => `${wheel}/site-packages/m.py`;
  const index = wheels.map((wheel) => [
    'action=index',
    `output=${directory}/${wheel.at(-1)}.index`,
    `label=@@//:${wheel}`,
    `wheel=${runfilesPathOf(wheel)}`,
    `wheel=${write(`${directory}/${wheel.at(-1)}.py`, wheel)}`,
  ]);
  const plan = [
    'action=plan',
    `output=${directory}/plan`,
    `options=${JSON.stringify({ fields: { target: `//:${name}`, main: '_main/é.py' } })}`,
    ...wheels.flatMap((wheel) => [
      `import=${wheel}/site-packages`,
      `index=${directory}/${wheel.at(-1)}.index`,
      `file=../${runfilesPathOf(wheel)}`,
    ]),
  ];
  return [...index, plan];
}

test('a worker gives the bytes and the warnings that a new process gives', async ({
  directory,
}) => {
  const { ask, worker } = startWorker();
  for (const words of requestsFor(directory, 'earlier')) await ask(words);
  let said;
  for (const words of requestsFor(directory, 'tool')) {
    const flagfile = `--flagfile=${write(`${directory}/request`, `${words.join('\n')}\n`)}`;
    const output = words[1].replace('output=', '');
    said = (await execa('node', [ACTIONS, flagfile], { stripFinalNewline: false })).stderr;
    const bytes = readFileSync(output);
    write(output, '');
    expect(await ask([flagfile])).toEqual({ exitCode: 0, output: said, requestId: 0 });
    expect(readFileSync(output)).toEqual(bytes);
  }
  expect(said).toMatch(/^pylaunch: warning: \/\/:tool: wheels conflict at .*\/\/:tool_a wins/);
  worker.stdin.end();
  expect((await worker).exitCode).toBe(0);
});

test('a response has the id of its request, and a blank line gets none', async ({ directory }) => {
  const { send } = startWorker();
  const [words] = requestsFor(directory, 'tool');
  expect(await send(`\n${JSON.stringify({ arguments: words, requestId: 7 })}`)).toEqual({
    exitCode: 0,
    output: '',
    requestId: 7,
  });
  expect(await send('{"arguments": [], "requestId": 8}')).toMatchObject({
    exitCode: 1,
    requestId: 8,
  });
  // Bazel leaves out an id of 0.
  expect((await send(JSON.stringify({ arguments: words }))).requestId).toBe(0);
});

test('without a worker, a failure gives its error and status 1', async () => {
  expectRefusal(await execa('node', [ACTIONS, 'action=dance'], { reject: false }), ['dance']);
});

test.for([
  ['{"arguments": [', 'not a WorkRequest in JSON'],
  ['null', 'not a WorkRequest in JSON'],
  ['{"arguments": [1]}', 'not a WorkRequest in JSON'],
  ['{"arguments": []}', 'it has no action='],
  ['{"arguments": ["action=dance"]}', 'unknown action: dance'],
  ['{"arguments": ["action=plan"]}', 'it has no options='],
  ['{"arguments": ["--flagfile=/absent"]}', '/absent'],
])('the request %s fails alone, with its cause', async ([line, cause], { directory }) => {
  const { send, ask } = startWorker();
  const { exitCode, output } = await send(line);
  expect(exitCode).toBe(1);
  expect(output).toMatch(/^pylaunch: error: .*\nhint: .*\n$/);
  expect(output).toContain(cause);
  expect((await ask(requestsFor(directory, 'tool')[0])).exitCode).toBe(0);
});

test("a worker's memory stays flat over 1,000 requests", async ({ directory }) => {
  const probe = write(`${directory}/probe.cjs`, HEAP_PROBE);
  const { worker, next, ask } = startWorker('--expose-gc', '--require', probe);
  // With these names, a worker that kept any would grow by 8 MB.
  const padding = 'x'.repeat(8192);
  const heapAfter = async (name, binaries) => {
    for (let index = 0; index < binaries; index++)
      for (const words of requestsFor(directory, `${name}${index}${padding}`))
        expect((await ask(words)).exitCode).toBe(0);
    process.kill(worker.pid, 'SIGUSR2');
    return next();
  };
  const warm = await heapAfter('early', 100);
  expect((await heapAfter('late', 334)) - warm).toBeLessThan(4 << 20);
});
