import * as fs from 'node:fs';
import { basename } from 'node:path';
import { execa, execaSync } from 'execa';
import { write } from './app.js';
import { IS_ROOT, needs, NOBODY, which } from './machine.js';

export const SYSTEM_PYTHON = '/usr/bin/python3';

export function needsContainers(context) {
  const isThere = IS_ROOT && which('runc') && which('umoci') && fs.existsSync(SYSTEM_PYTHON);
  needs(context, isThere, `root, runc, umoci and ${SYSTEM_PYTHON}`);
}

/** What `pylaunch layers` wrote. */
export function readLayers(directory) {
  const tars = fs.readdirSync(directory).filter((name) => /\.tar(\.gz)?$/.test(name));
  return {
    tars: tars.sort().map((name) => `${directory}/${name}`),
    entrypoint: `${directory}/entrypoint`,
    env: `${directory}/env`,
    workdir: `${directory}/workdir`,
  };
}

/**
 * Makes an image on a base like distroless, which has no shell. Gives a function that runs it as
 * a user with no name, with nothing writable.
 * @param base `python` says whether it has the system's. `libraries` are files whose needs it meets.
 */
export async function makeContainer(directory, layers, { python = true, libraries = [] } = {}) {
  const [image, bundle] = [`${directory}/image`, `${directory}/bundle`];
  await execa('umoci', ['init', '--layout', image]);
  await execa('umoci', ['new', '--image', image]);
  for (const tar of layers.tars) await execa('umoci', ['raw', 'add-layer', '--image', image, tar]);
  await execa('umoci', [
    ...['config', '--image', image, `--config.user=${NOBODY.uid}:${NOBODY.gid}`],
    ...linesOf(layers.entrypoint).map((word) => `--config.entrypoint=${word}`),
    `--config.workingdir=${linesOf(layers.workdir)}`,
    ...linesOf(layers.env).map((line) => `--config.env=${line}`),
  ]);
  await execa('umoci', ['unpack', '--image', image, bundle]);
  addLibraries(`${bundle}/rootfs`, libraries);
  if (python) addPython(`${bundle}/rootfs`);

  const config = JSON.parse(fs.readFileSync(`${bundle}/config.json`, 'utf8'));
  const { args: entrypoint, env: variables } = config.process;
  config.root.readonly = true;
  config.mounts = config.mounts.filter(({ destination }) => /^\/(proc|dev)$/.test(destination));
  delete config.linux.resources;
  return ({ command = entrypoint, args = [], env = [] } = {}) => {
    const process = { terminal: false, args: [...command, ...args], env: [...variables, ...env] };
    Object.assign(config.process, process);
    write(`${bundle}/config.json`, JSON.stringify(config));
    const name = basename(fs.mkdtempSync(`${directory}/run-`));
    return execa('runc', ['--root', `${directory}/state`, 'run', '-b', bundle, name], {
      reject: false,
      stdin: 'ignore',
    });
  };
}

export function linesOf(file) {
  return fs.readFileSync(file, 'utf8').split('\n').filter(Boolean);
}

/** Copies the system's libraries that these files load. */
export function addLibraries(root, files) {
  const { stdout } = execaSync('ldd', files, { reject: false });
  for (const path of new Set(stdout.match(/\/\S+(?= \(0x)/g)))
    if (!fs.existsSync(root + path)) fs.cpSync(fs.realpathSync(path), root + path);
}

function addPython(root) {
  const python = fs.realpathSync(SYSTEM_PYTHON);
  const stdlib = `/usr/lib/${basename(python)}`;
  addLibraries(root, [python]);
  fs.cpSync(python, root + python);
  const filter = (path) => !/\/(test|config-[^/]*|sitecustomize\.py)$/.test(path);
  fs.cpSync(stdlib, root + stdlib, { recursive: true, preserveTimestamps: true, filter });
  fs.symlinkSync(basename(python), root + SYSTEM_PYTHON);
}
