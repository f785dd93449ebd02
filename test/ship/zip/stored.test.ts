import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { expectRefusal, test, write } from '../../support/app.js';
import { PYTHON } from '../../support/machine.js';

const GREETING = 'Hello from greeter 1.0';

// Each is examples/hello, packed when its format was new. They stand for apps that users have.
describe.for([1, 2, 3])('a stored app of format %i', (format) => {
  const copyTo = (app) =>
    write(
      `${app.root}/old.pyz`,
      readFileSync(`${import.meta.dirname}/format-${format}.pyz`),
      0o755,
    );

  async function cli(app, ...args) {
    const { exitCode, stdout, stderr } = await app.cli(args);
    expect({ exitCode, stderr }, args.join(' ')).toEqual({ exitCode: 0, stderr: '' });
    return stdout;
  }

  test('runs, by itself and under python3', async ({ app }) => {
    await app.prints(GREETING, { file: copyTo(app) });
    await app.prints(GREETING, { file: PYTHON, args: [copyTo(app)] });
  });

  test('opens with explain and check', async ({ app }) => {
    const file = copyTo(app);
    const { distributions } = JSON.parse(await cli(app, 'explain', file, '--json'));
    expect(distributions).toMatchObject([{ name: 'greeter' }]);
    expect(await cli(app, 'explain', file, '--import', 'greeter')).toContain('pypi_greeter');
    await cli(app, 'check', file);
  });

  test('gives a venv that outlives the cache', async ({ app }) => {
    await cli(app, 'venv', copyTo(app), 'venv');
    await cli(app, 'cache', 'clear');
    expect(app.cached('apps')).toEqual([]);
    const args = ['-c', 'import greeter; print(greeter.greet())'];
    expect(await app.output({ file: `${app.root}/cwd/venv/bin/python`, args })).toBe(GREETING);
  });

  test('can be prepared, and shows in the cache', async ({ app }) => {
    const file = copyTo(app);
    await cli(app, 'prepare', file, '--compile');
    expect(await cli(app, 'cache', 'list')).toContain('//:hello');
    await app.prints(GREETING, { file });
  });

  test('is refused by the commands that need a built binary', async ({ app }) => {
    for (const command of ['pack', 'plan'])
      expectRefusal(await app.cli([command, copyTo(app), '-o', 'output']), ['zip app']);
  });
});
