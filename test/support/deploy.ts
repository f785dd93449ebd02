import { randomUUID } from 'node:crypto';
import { cpSync, lutimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { execaSync } from 'execa';
import { pathsUnder, remove } from './app.js';

/** What rules_pkg gives every file. */
export const FIXED_MTIME = 946_684_800;

export function setMtimes(directory, seconds) {
  for (const path of pathsUnder(directory)) lutimesSync(path, seconds, seconds);
}

/**
 * Builds, and replaces the last deployment by a copy with no symlink or manifest. Gives its binary.
 */
export function deploy(app, { mtime, planned = app.isPlanned } = {}) {
  const directory = `${app.root}/deployed`;
  app.build({ manifest: false, planned });
  remove(directory);
  cpSync(`${app.root}/bin`, directory, { recursive: true, dereference: true });
  if (mtime) setMtimes(directory, mtime);
  return `${directory}/app/${app.name}`;
}

/** As legacy_create_init does: in every directory above a Python file that has none. */
export function addImplicitInits(app) {
  for (const runfilesPath of [...app.entries.keys()].filter((each) => /\.(py|so)$/.test(each))) {
    const names = runfilesPath.split('/');
    for (let depth = names[0] === '_main' ? 2 : 1; depth < names.length; depth++) {
      const directory = names.slice(0, depth).join('/');
      if (!app.entries.has(`${directory}/__init__.py`)) app.implicitInits(directory);
    }
  }
  return app;
}

/** Keeps the file's mtime to the nanosecond, which Node would round and a launch compares. */
export function rewriteUnnoticed(path, content) {
  const stamp = `${tmpdir()}/pylaunch-date-${randomUUID()}`;
  execaSync('touch', ['-r', path, stamp]);
  writeFileSync(path, content);
  execaSync('touch', ['-r', stamp, path]);
  remove(stamp);
}
