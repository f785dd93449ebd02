import { writeFileSync } from 'node:fs';
import { ActionRequest, type Input } from '../read/request.js';
import { encodeIndex } from '../read/tree/wheel-index.js';
import { renderFileList } from './fetched.js';
import { indexFiles } from './index-files.js';

/**
 * Writes the wheel index of one target, and the file list of its fetched files if one is asked for.
 */
export function writeIndex(request: ActionRequest): string[] {
  const [kept, fetched] = [request.files('wheel'), request.files('fetched')];
  const { wheel, others, directories } = indexFiles({
    wheel: [...kept, ...fetched],
    libraries: request.files('library'),
  });
  for (const fileList of request.all('file-list')) {
    const runfilesPathsOf = (files: Input[]): string[] =>
      files.map(([runfilesPath]) => runfilesPath);
    const places = { anchored: request.one('anchored'), homes: request.all('home') };
    const runfilesPaths = { kept: runfilesPathsOf(kept), fetched: runfilesPathsOf(fetched) };
    writeFileSync(fileList, renderFileList({ ...places, ...runfilesPaths }, wheel));
  }
  const index = encodeIndex(request.one('label'), new Map([...others, ...wheel]), directories);
  writeFileSync(request.one('output'), index);
  return [];
}
