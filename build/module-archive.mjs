import { readdirSync, readFileSync, statSync } from 'node:fs';
import { packTar } from 'modern-tar';
import { gzip } from 'pako';

const DATE = new Date('2000-01-01T00:00:00Z');
const STRAY = /^\.|~$|^__pycache__$/;

/** A .tar.gz of files and directories, whose bytes depend on their names and contents alone. */
export async function packModule(prefix, paths) {
  const entries = paths
    .flatMap(filesUnder)
    .sort()
    .map((path) => {
      const body = readFileSync(path);
      const mode = statSync(path).mode & 0o100 ? 0o755 : 0o644;
      return { header: { name: `${prefix}/${path}`, size: body.length, mode, mtime: DATE }, body };
    });
  // Node's own zlib gives other bytes in other releases.
  return gzip(await packTar(entries), { level: 9 });
}

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => !STRAY.test(name))
    .flatMap((name) => filesUnder(`${path}/${name}`));
}
