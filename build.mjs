import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { buildCli } from './build/cli.mjs';
import { buildLauncher } from './build/launcher.mjs';
import { buildLibrary } from './build/library.mjs';

process.chdir(import.meta.dirname);
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
writeFileSync('dist/launcher', await buildLauncher(), { mode: 0o755 });
await Promise.all([buildCli('dist'), buildLibrary('dist/runfiles')]);
