import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { execa } from 'execa';
import { expect, test as base } from 'vitest';
import { BASIC_PATH, DIST, PYTHON, which } from './machine.js';

export function write(path, content, mode = 0o644) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.rmSync(path, { force: true });
  fs.writeFileSync(path, content, { mode });
  return path;
}

export function link(target, path) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.symlinkSync(target, path);
  return path;
}

export function remove(path) {
  fs.rmSync(path, { recursive: true, force: true });
}

/** Every path beneath a folder, without following links. */
export function pathsUnder(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? [path, ...pathsUnder(path)] : [path];
  });
}

export function manifestLine(key, target) {
  if (!/[ \n]/.test(key) && !target.includes('\n')) return `${key} ${target}\n`;
  const escape = (text) => text.replaceAll('\\', '\\b').replaceAll('\n', '\\n');
  return ` ${escape(key).replaceAll(' ', '\\s')} ${escape(target)}\n`;
}

/** The target //app:NAME on disk as Bazel leaves it: real sources, and a tree of links to them. */
export class App {
  python = PYTHON;
  imports = [];
  /** Runfiles keys with their targets; '' is a file that Bazel makes up. */
  entries = new Map();
  fields = {};

  constructor(
    readonly root,
    readonly name = 'tool',
  ) {
    this.binary = `${root}/bin/app/${name}`;
    this.runfiles = `${this.binary}.runfiles`;
    this.cache = `${root}/cache`;
    this.mainKey = `_main/app/${name}.py`;
    for (const folder of ['home', 'tmp', 'cwd'])
      fs.mkdirSync(`${root}/${folder}`, { recursive: true });
  }

  file(key, content = '', mode = 0o644) {
    this.entries.set(key, write(`${this.root}/src/${key}`, content, mode));
    return this.entries.get(key);
  }

  madeUp(...folders) {
    for (const folder of folders) this.entries.set(`${folder}/__init__.py`, '');
    return this;
  }

  main(code) {
    this.file(this.mainKey, code);
    return this;
  }

  settings(settings) {
    const isRaw = typeof settings === 'string' || Buffer.isBuffer(settings);
    this.file(`_main/app/${this.name}.launch.json`, isRaw ? settings : JSON.stringify(settings));
    return this;
  }

  importRoot(key, files) {
    for (const [path, content] of Object.entries(files)) this.file(`${key}/${path}`, content);
    this.imports.push(key);
    return key;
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

  build({ tree = true, manifest = true } = {}) {
    this.#writeBinary();
    this.entries.set(`_main/app/${this.name}`, this.binary);
    remove(this.runfiles);
    remove(`${this.runfiles}_manifest`);
    for (const [key, target] of tree ? this.entries : []) {
      if (target) link(target, `${this.runfiles}/${key}`);
      // Outside a sandbox, Bazel makes its empty files executable.
      else write(`${this.runfiles}/${key}`, '', 0o555);
    }
    if (manifest) {
      const lines = [...this.entries].sort().map(([key, target]) => manifestLine(key, target));
      link(write(`${this.runfiles}_manifest`, lines.join('')), `${this.runfiles}/MANIFEST`);
      fs.mkdirSync(`${this.runfiles}/_main`, { recursive: true });
    }
    return this;
  }

  /** Bazel's way: plain replacement, anywhere in the file. An unchanged file is left alone. */
  #writeBinary() {
    const fields = {
      main: this.mainKey,
      imports: this.imports.join(':'),
      python_binary: this.python,
      workspace_name: '_main',
      import_all: 'True',
      is_zipfile: 'False',
      coverage_tool: '',
      target: `@@//app:${this.name}`,
      ...this.fields,
    };
    let text = fs.readFileSync(`${DIST}/launcher`, 'utf8');
    for (const [name, value] of Object.entries(fields)) {
      if (value !== undefined) text = text.replaceAll(`%${name}%`, () => value);
    }
    if (!fs.existsSync(this.binary) || fs.readFileSync(this.binary, 'utf8') !== text)
      write(this.binary, text, 0o555);
  }

  env(changes = {}) {
    const { root, cache } = this;
    return {
      PATH: BASIC_PATH,
      HOME: `${root}/home`,
      TMPDIR: `${root}/tmp`,
      LANG: 'C.UTF-8',
      PYLAUNCH_CACHE: cache,
      ...changes,
    };
  }

  /** A folder for PATH with only these tools, given by name or as { name: path }. */
  tools(...wanted) {
    const folder = fs.mkdtempSync(`${this.root}/tools-`);
    fs.chmodSync(folder, 0o755);
    for (const tool of wanted) {
      const paths = typeof tool === 'string' ? { [tool]: which(tool) } : tool;
      for (const [name, path] of Object.entries(paths)) link(path, `${folder}/${name}`);
    }
    return folder;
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

  /** The launch prints this and nothing else, and so does the next one, which may not use Node. */
  async prints(wanted, options = {}) {
    expect(await this.output(options)).toBe(wanted);
    await this.printsWarm(wanted, options);
  }

  async printsWarm(wanted, options = {}) {
    expect(
      await this.output({ ...options, env: { ...options.env, PYLAUNCH_NODE: '/absent' } }),
    ).toBe(wanted);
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
    const folder = `${base}/pylaunch-v1/${kind}`;
    return fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => `${folder}/${name}`) : [];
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
  folder: async ({}, use) => {
    const folder = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/pylaunch-test-`));
    fs.chmodSync(folder, 0o755);
    await use(folder);
    await execa('chmod', ['-R', 'u+w', folder]);
    await execa('rm', ['-rf', folder]);
  },
  app: ({ folder }, use) => use(new App(folder)),
});
