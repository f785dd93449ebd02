import { expect } from 'vitest';
import { quoteAll } from '../../launcher/base/shell.js';
import { test } from '../support/app.js';
import { DIST, needs, which } from '../support/machine.js';

test.for([
  [['prepare', '--compile'], 'Compiling', 'Prepared'],
  [['venv', 'venv', '--copy'], 'Copying', 'Wrote'],
])(
  '%j shows progress on a terminal, and only there',
  async ([[name, ...rest], stage, end], { app, skip }) => {
    const file = needs({ skip }, process.platform === 'linux' && which('script'), 'script(1)');
    const args = [name, app.withDependency().build().binary, ...rest];
    const command = quoteAll([process.execPath, `${DIST}/cli.mjs`, ...args]);
    const shown = await app.output({ file, args: ['-qec', command, '/dev/null'], stdin: 'ignore' });
    expect(shown).toMatch(new RegExp(`${stage} \\[[# ]{30}\\] \\d+%`));
    expect(shown).toContain(`\r\x1b[K${end} `);
    expect(await app.cli(args)).toMatchObject({ exitCode: 0, stderr: '' });
  },
);
