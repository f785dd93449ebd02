import { expect } from 'vitest';
import { test } from '../../support/app.js';
import { DIST } from '../../support/machine.js';
import { asRelease, LATEST, moveToRepository, RELEASES } from '../../support/releases.js';

const FUTURE_STAGE = `import os, sys
ENTRY = {"file": "%main%"}
print(sys.argv[1:], sys._xoptions.get("k"), os.path.exists(os.environ["RUNFILES_DIR"] + "/" + ENTRY["file"]))
sys.exit(5)`;

async function expectHandOver(app, stage, stdout, options) {
  const result = await app.run({ args: ['a b', '*'], ...options });
  expect(result).toMatchObject({ exitCode: 5, stdout });
  expect(result.stderr).toMatch(/^pylaunch: warning: .*without pylaunch$/);
  expect(result.stderr).toContain(stage);
}

function withFutureStage(app, row, options) {
  const runfilesPaths = asRelease(app.main(''), row, { secondStage: FUTURE_STAGE, ...options });
  if (row.hasVenv) app.file(runfilesPaths.siteInit);
  return runfilesPaths;
}

test.for(RELEASES.filter(({ hasTwoStages }) => hasTwoStages))(
  'an unknown second stage is run, with a warning ($release, $bootstrap)',
  async (row, { app }) => {
    // A raw path leads through the main repository's directory.
    moveToRepository(app, 'tools+').file('_main/data.txt');
    const { stage } = withFutureStage(app, row, { flags: ['-X', 'k=a b'] });
    const option = row.since('1.3') ? 'a b' : 'None';
    await expectHandOver(app.build(), stage, `['a b', '*'] ${option} True`);
  },
);

test('an unknown second stage is run from a manifest alone', async ({ app }) => {
  const { stage } = withFutureStage(app, LATEST);
  await expectHandOver(app.build({ tree: false }), stage, "['a b', '*'] None True");
});

test('an unknown second stage gets the additional interpreter arguments', async ({ app }) => {
  const { stage } = withFutureStage(app, LATEST);
  const env = { RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS: '-X k=*' };
  await expectHandOver(app.build(), stage, "['a b', '*'] * True", { env });
});

test("a known main with imports in an unknown form starts in the build's venv", async ({ app }) => {
  const secondStage =
    'MAIN_PATH = "%main%"\nVENV_ROOT = "%venv_root%"\nimport sys; print(sys.ROOTS); sys.exit(5)';
  const { stage, siteInit } = asRelease(app.main('print("main")'), LATEST, { secondStage });
  app.file(siteInit, 'import sys; sys.ROOTS = ["_main/lib"]');
  await expectHandOver(app.build(), stage, "['_main/lib']");
});

test('prepare refuses a layout that it could only hand over', async ({ app }) => {
  const { stage } = withFutureStage(app, LATEST);
  const args = [`${DIST}/cli.mjs`, 'prepare', app.build().binary];
  await app.refuses([stage, 'stage2_bootstrap_template'], { file: process.execPath, args });
});
