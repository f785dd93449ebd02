import { cpSync, readdirSync } from 'node:fs';
import { execa } from 'execa';
import { symlink } from '../support/app.js';
import { PROJECT } from '../support/machine.js';

const UNNEEDED = /^(\.git|bazel-.*|dist|examples|node_modules|release|test)$/;

/** Copies the source, so that no release rebuilds the dist that other tests use. */
export function copySource(directory) {
  for (const name of readdirSync(PROJECT).filter((each) => !UNNEEDED.test(each)))
    cpSync(`${PROJECT}/${name}`, `${directory}/${name}`, { recursive: true });
  symlink(`${PROJECT}/node_modules`, `${directory}/node_modules`);
  return directory;
}

export function release(source, ...args) {
  return execa('npm', ['run', '--silent', 'release', '--', ...args], {
    cwd: source,
    reject: false,
  });
}
