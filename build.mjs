import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { buildLauncher } from './build/launcher.mjs';

process.chdir(import.meta.dirname);
mkdirSync('dist', { recursive: true });
writeFileSync('dist/launcher', await buildLauncher(), { mode: 0o755 });
