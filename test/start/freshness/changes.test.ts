import { readFileSync } from 'node:fs';
import { test, write } from '../../support/app.js';
import { PYTHON } from '../../support/machine.js';

// Neither change touches the binary or its plan.
test('with only a manifest, a data file that a rebuild adds is there', async ({ app }) => {
  app.main('import os; print(os.path.exists(os.path.dirname(__file__) + "/added.txt"))');
  await app.build({ tree: false }).prints('False');
  app.file('_main/app/added.txt');
  await app.build({ tree: false }).prints('True');
});

test('an interpreter that is replaced where it stands is questioned again', async ({ app }) => {
  app.python = write(`${app.root}/python/bin/python3`, readFileSync(PYTHON), 0o755);
  app.withDependency('import dep, os; print(dep.V, os.environ.get("WRAPPED"))');
  await app.build().prints('ok None');
  write(app.python, `#!/bin/sh\nWRAPPED=yes exec ${PYTHON} "$@"\n`, 0o755);
  await app.prints('ok yes');
});
