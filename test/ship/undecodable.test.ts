import { writeFileSync } from 'node:fs';
import { expectRefusal, test } from '../support/app.js';
import { DIST } from '../support/machine.js';

test.for(['pack', 'layers'])('%s refuses a name that is not UTF-8', async (command, { app }) => {
  const runfilesPath = '_main/data/directory';
  app.entries.set(runfilesPath, app.file(`${runfilesPath}/plain`).replace(/\/plain$/, ''));
  app.entries.delete(`${runfilesPath}/plain`);
  writeFileSync(
    Buffer.concat([Buffer.from(`${app.entries.get(runfilesPath)}/`), Buffer.of(0xff)]),
    '',
  );
  expectRefusal(await app.main('').build().cli([command, app.binary, '-o', 'out']), ['not UTF-8']);
});

test('a command does not act on another cache than the one that is named', async ({ app }) => {
  const script = `PYLAUNCH_CACHE=$(printf '/c\\377') exec "$@"`;
  const args = ['-c', script, 'sh', process.execPath, `${DIST}/cli.mjs`, 'cache', 'clear'];
  expectRefusal(await app.run({ file: 'sh', args }), ['PYLAUNCH_CACHE is not UTF-8'], 2);
});
