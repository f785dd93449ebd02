import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { withCleanUp } from '../write-whole.js';

export function inScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(resolve(tmpdir(), 'pylaunch-pack-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  return withCleanUp(remove, () => use(folder));
}
