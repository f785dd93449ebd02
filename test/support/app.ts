import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { execa, execaSync } from 'execa';
import { expect, test as base } from 'vitest';
import { layOut, symlink, write } from './layout.js';
import { BASIC_PATH, DIST, PYTHON, which } from './machine.js';

export { symlink, manifestLine, remove, write } from './layout.js';

/** Every path beneath a directory, without following symlinks. */
export function pathsUnder(directory) {
  return fs.readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const path = `${directory}/${entry.name}`;
    return entry.isDirectory() ? [path, ...pathsUnder(path)] : [path];
  });
}

/** The target //app:NAME on disk as Bazel leaves it: real sources, and a tree of symlinks to them. */
export class App {
  python = PYTHON;
  imports = [];
  /** Runfiles paths with their targets; '' is an implicit __init__.py. */
  entries = new Map();
  fields = {};
  /** Whether it is built with a plan, for a machine with no Node. vitest.config.mjs runs both. */
  isPlanned = Boolean(process.env.PYLAUNCH_TEST_PLANNED);

  constructor(
    readonly root,
    readonly name = 'tool',
  ) {
    this.binary = `${root}/bin/app/${name}`;
    this.runfiles = `${this.binary}.runfiles`;
    this.plan = `${this.binary}.launch.plan`;
    this.cache = `${root}/cache`;
    this.runfilesPath = `_main/app/${name}`;
    this.mainPath = `_main/app/${name}.py`;
    for (const directory of ['home', 'tmp', 'cwd'])
      fs.mkdirSync(`${root}/${directory}`, { recursive: true });
  }

  file(runfilesPath, content = '', mode = 0o644) {
    this.entries.set(runfilesPath, write(`${this.root}/src/${runfilesPath}`, content, mode));
    return this.entries.get(runfilesPath);
  }

  implicitInits(...directories) {
    for (const directory of directories) this.entries.set(`${directory}/__init__.py`, '');
    return this;
  }

  main(code) {
    this.file(this.mainPath, code);
    return this;
  }

  settings(settings) {
    const isRaw = typeof settings === 'string' || Buffer.isBuffer(settings);
    this.file(`${this.runfilesPath}.launch.json`, isRaw ? settings : JSON.stringify(settings));
    return this;
  }

  importRoot(runfilesPath, files) {
    for (const [path, content] of Object.entries(files))
      this.file(`${runfilesPath}/${path}`, content);
    this.imports.push(runfilesPath);
    return runfilesPath;
  }

  /** Gives the wheel's site-packages. */
  wheel(name, files, { version = '1.0', repository = `pypi_${name}`, metadata = '' } = {}) {
    const text = `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\n${metadata}`;
    return this.importRoot(`${repository}/site-packages`, {
      [`${name}-${version}.dist-info/METADATA`]: text,
      ...files,
    });
  }

  withDependency(code = 'import dep; print(dep.V)') {
    this.wheel('dep', { 'dep/__init__.py': "V = 'ok'" });
    return this.main(code);
  }

  /** @param form `tree`, `manifest` and `planned`, as in layout.ts. */
  build(form = {}) {
    const { binary, entries, runfilesPath, name } = this;
    const fields = {
      main: this.mainPath,
      imports: this.imports.join(':'),
      python_binary: this.python,
      target: `@@//app:${name}`,
      ...this.fields,
    };
    const template = fs.readFileSync(`${DIST}/launcher`, 'utf8');
    const options = { cwd: `${this.root}/cwd`, env: this.env(), extendEnv: false };
    const pylaunch = (args) => execaSync(process.execPath, [`${DIST}/cli.mjs`, ...args], options);
    entries.set(runfilesPath, binary);
    if (this.isPlanned) entries.delete(`${runfilesPath}.launch.plan`);
    const target = { binary, runfilesPath, template, fields, entries, pylaunch };
    layOut(target, { planned: this.isPlanned, ...form });
    // Another binary that takes these entries gets the plan with them.
    if (this.isPlanned) entries.set(`${runfilesPath}.launch.plan`, this.plan);
    return this;
  }

  env(changes = {}) {
    const { root, cache } = this;
    return {
      PATH: BASIC_PATH,
      HOME: `${root}/home`,
      TMPDIR: `${root}/tmp`,
      LANG: 'C.UTF-8',
      PYLAUNCH_CACHE: cache,
      PYLAUNCH_NODE: this.isPlanned ? '/absent' : undefined,
      ...changes,
    };
  }

  /** A directory for PATH with only these tools, given by name or as { name: path }. */
  tools(...wanted) {
    const directory = fs.mkdtempSync(`${this.root}/tools-`);
    fs.chmodSync(directory, 0o755);
    for (const tool of wanted) {
      const paths = typeof tool === 'string' ? { [tool]: which(tool) } : tool;
      for (const [name, path] of Object.entries(paths)) symlink(path, `${directory}/${name}`);
    }
    return directory;
  }

  run({ file = this.binary, args = [], env = {}, ...options } = {}) {
    return execa(file, args, {
      cwd: `${this.root}/cwd`,
      env: this.env(env),
      extendEnv: false,
      reject: false,
      ...options,
    });
  }

  cli(args, options = {}) {
    return this.run({ file: process.execPath, args: [`${DIST}/cli.mjs`, ...args], ...options });
  }

  async output(options) {
    const { exitCode, stdout, stderr } = await this.run(options);
    expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: '' });
    return stdout;
  }

  /** The launch prints this and nothing else, and so does the next one, which is warm. */
  async prints(wanted, options = {}) {
    expect(await this.output(options)).toBe(wanted);
    await this.printsWarm(wanted, options);
  }

  /** A cold launch would need Node, or would save its launch again. */
  async printsWarm(wanted, options = {}) {
    const before = this.savedLaunches();
    const env = { ...options.env, PYLAUNCH_NODE: '/absent' };
    expect(await this.output({ ...options, env })).toBe(wanted);
    expect(this.savedLaunches(), 'the launch was cold').toEqual(before);
  }

  savedLaunches() {
    const prune = ['(', '-name', 'src', '-o', '-name', '*.runfiles', ')', '-prune'];
    const show = ['-path', '*/launches/*.sh', '-print'];
    // Latin-1 keeps the bytes of a path that is not UTF-8.
    const { stdout } = execaSync('find', [this.root, ...prune, '-o', ...show], {
      encoding: 'latin1',
    });
    return stdout
      .split('\n')
      .filter(Boolean)
      .sort()
      .map((file) => {
        const { ino, mtimeMs } = fs.statSync(Buffer.from(file, 'latin1'));
        return `${file} ${ino} ${mtimeMs}`;
      });
  }

  async refuses(words, options) {
    expectRefusal(await this.run(options), words);
  }

  /** Starts a program that prints a line when it is ready. */
  async start(options) {
    const child = this.run(options);
    const line = await new Promise((resolve, reject) => {
      child.stdout.once('data', (data) => resolve(String(data).trim()));
      child.then((result) => reject(new Error(`it ended early: ${result.stderr}`)));
    });
    return { child, line };
  }

  /** The cache's entries of one kind. */
  cached(kind, base = this.cache) {
    const directory = `${base}/pylaunch-v1/${kind}`;
    return fs.existsSync(directory)
      ? fs.readdirSync(directory).map((name) => `${directory}/${name}`)
      : [];
  }
}

export function expectRefusal({ exitCode, stdout, stderr }, words, status = 1) {
  expect(stderr).toMatch(/^pylaunch: error: [^]{1,1500}\nhint: .+$/);
  expect(stderr).not.toMatch(/Traceback|\n {4}at |this is a bug/);
  for (const word of words) expect(stderr).toContain(word);
  expect({ exitCode, stdout }).toEqual({ exitCode: status, stdout: '' });
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern.
  directory: async ({}, use) => {
    const directory = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/pylaunch-test-`));
    fs.chmodSync(directory, 0o755);
    await use(directory);
    await execa('chmod', ['-R', 'u+w', directory]);
    await execa('rm', ['-rf', directory]);
  },
  app: ({ directory }, use) => use(new App(directory)),
});
