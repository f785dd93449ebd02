import { mkdirSync, rmSync } from 'node:fs';
import { buildActions } from './build/actions.mjs';
import { buildCli } from './build/cli.mjs';
import { buildLauncher } from './build/launcher.mjs';
import { buildLibrary } from './build/library.mjs';

process.chdir(import.meta.dirname);
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
await Promise.all([
  buildLauncher('dist'),
  buildActions('dist'),
  buildCli('dist'),
  buildLibrary('dist/runfiles'),
]);
