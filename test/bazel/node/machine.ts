import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { symlink, remove, write } from '../../support/app.js';

const HOST = `${process.platform}-${process.arch}`;
const PACK =
  'import sys, tarfile\nwith tarfile.open(*sys.argv[1:3]) as tar: tar.add(*sys.argv[3:])';

export const script = (body) => `#!/bin/sh\n${body}\n`;
export const nodeCalled = (who) => script(`WHO='${who}' exec '${process.execPath}' "$@"`);

/** A machine as Bazel's repository rules see it: the Nodes on PATH, and a local mirror. */
export class Machine {
  changes = 0;

  /** Pins fake archives in the copy of the module, since no real archive is at hand. */
  constructor(readonly directory) {
    for (const name of readdirSync('/usr/bin').filter((each) => each !== 'node'))
      symlink(`/usr/bin/${name}`, `${directory}/tools/${name}`);
    const pinned = `${directory}/pylaunch/bazel/node/pinned.bzl`;
    let text = readFileSync(pinned, 'utf8');
    this.version = /^VERSION = "(.*)"/m.exec(text)[1];
    for (const platform of [HOST, 'darwin-arm64']) {
      const sha256 = this.serve('mirror', platform, nodeCalled(`the pinned ${platform}`));
      text = text.replace(new RegExp(`("${platform}": .*")[0-9a-f]{64}`), `$1${sha256}`);
    }
    write(pinned, text);
    this.serve('tampered', HOST, nodeCalled('another'));
  }

  /** Puts these scripts on PATH as `node`, and returns Bazel's flags. */
  with(nodes, mirror = 'empty') {
    const directories = [0, 1, 2].map((index) => `${this.directory}/path/${index}`);
    remove(`${this.directory}/path`);
    nodes.forEach((node, index) => write(`${directories[index]}/node`, node, 0o755));
    // A new URL makes Bazel look again. A new PATH would also make it look for a C compiler.
    const url = `${this.directory}/url${++this.changes}`;
    symlink(`${this.directory}/${mirror}`, url);
    return [
      `--repo_env=PATH=${directories.join(':')}:${this.directory}/tools`,
      `--repo_env=PYLAUNCH_NODE_MIRROR=file://${url}/`,
      '--noexperimental_repository_disable_download',
      '--repository_cache=',
    ];
  }

  /** A Node that first runs `code`, to pass for another one. */
  patched(name, code) {
    const patch = write(`${this.directory}/${name}.cjs`, code);
    return script(`exec '${process.execPath}' --require '${patch}' "$@"`);
  }

  serve(mirror, platform, node) {
    const name = `node-v${this.version}-${platform}`;
    const format = platform.startsWith('linux') ? 'xz' : 'gz';
    const archive = write(`${this.directory}/${mirror}/v${this.version}/${name}.tar.${format}`, '');
    const file = write(`${this.directory}/unpacked`, node, 0o755);
    execaSync('python3', ['-c', PACK, archive, `w:${format}`, file, `${name}/bin/node`]);
    return createHash('sha256').update(readFileSync(archive)).digest('hex');
  }
}
