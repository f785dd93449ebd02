// Lays a binary out as Bazel does. The benchmark uses this too, so it may not import vitest.
import * as fs from 'node:fs';
import { dirname } from 'node:path';

/** Runfiles paths with their targets; '' is an implicit __init__.py. */
export type Entries = Iterable<readonly [runfilesPath: string, target: string]>;

export interface Target {
  binary: string;
  /** The binary's own place in its runfiles. */
  runfilesPath: string;
  template: string;
  /** These add to the usual ones; undefined leaves a placeholder unfilled. */
  fields: Record<string, string | undefined>;
  entries: Entries;
  /** Runs the pylaunch command, and throws if that fails. */
  pylaunch(args: string[]): void;
}

export interface Form {
  tree?: boolean;
  /** A sandbox has none. */
  manifest?: boolean;
  /** Whether NAME.launch.plan is among the runfiles. */
  planned?: boolean;
}

const USUAL_FIELDS = {
  shebang: '#!/usr/bin/env python3',
  workspace_name: '_main',
  import_all: 'True',
  is_zipfile: 'False',
  coverage_tool: '',
};

export function layOut(target: Target, form: Form = {}): void {
  const { binary, runfilesPath } = target;
  const text = expand(target.template, { ...USUAL_FIELDS, ...target.fields });
  // Bazel leaves an unchanged output alone.
  if (!fs.existsSync(binary) || fs.readFileSync(binary, 'utf8') !== text)
    write(binary, text, 0o555);
  const entries = new Map(target.entries).set(runfilesPath, binary);
  if (form.planned) {
    const plan = `${binary}.launch.plan`;
    writeRunfiles(binary, entries, {});
    target.pylaunch(['plan', binary, '-o', plan]);
    entries.set(`${runfilesPath}.launch.plan`, plan);
  }
  writeRunfiles(binary, entries, form);
}

/** Bazel's way: plain replacement, anywhere in the file. */
export function expand(template: string, fields: Target['fields']): string {
  return Object.entries(fields).reduce(
    (text, [name, value]) =>
      value === undefined ? text : text.replaceAll(`%${name}%`, () => value),
    template,
  );
}

export function writeTree(root: string, entries: Entries): void {
  const directories = new Set<string>();
  for (const [runfilesPath, target] of entries) {
    const path = `${root}/${runfilesPath}`;
    const directory = dirname(path);
    if (!directories.has(directory)) fs.mkdirSync(directory, { recursive: true });
    directories.add(directory);
    if (target) fs.symlinkSync(target, path);
    // Outside a sandbox, Bazel makes its empty files executable.
    else fs.writeFileSync(path, '', { mode: 0o555 });
  }
}

export function manifestLine(runfilesPath: string, target: string): string {
  if (!/[ \n]/.test(runfilesPath) && !target.includes('\n')) return `${runfilesPath} ${target}\n`;
  const escape = (text: string): string => text.replaceAll('\\', '\\b').replaceAll('\n', '\\n');
  return ` ${escape(runfilesPath).replaceAll(' ', '\\s')} ${escape(target)}\n`;
}

export function write(path: string, content: string | Uint8Array, mode = 0o644): string {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.rmSync(path, { force: true });
  fs.writeFileSync(path, content, { mode });
  return path;
}

export function symlink(target: string, path: string): string {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.symlinkSync(target, path);
  return path;
}

export function remove(path: string): void {
  fs.rmSync(path, { recursive: true, force: true });
}

function writeRunfiles(binary: string, entries: Map<string, string>, form: Form): void {
  const { tree = true, manifest = true } = form;
  const runfiles = `${binary}.runfiles`;
  remove(runfiles);
  remove(`${runfiles}_manifest`);
  if (tree) writeTree(runfiles, entries);
  if (!manifest) return;
  const lines = [...entries.keys()]
    .sort()
    .map((runfilesPath) => manifestLine(runfilesPath, entries.get(runfilesPath) ?? ''));
  symlink(write(`${runfiles}_manifest`, lines.join('')), `${runfiles}/MANIFEST`);
  fs.mkdirSync(`${runfiles}/_main`, { recursive: true });
}
