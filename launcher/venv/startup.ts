import { posix } from 'node:path';
import type { Plan } from '../plan/plan.js';
import { FOLDER, textFile, type Item } from '../support/items.js';
import { childKey } from '../support/keys.js';
import HOOK from './python/__init__.py';
import ADJUST from './python/adjust.py';
import BINARY_INFO from './python/bazel_binary_info.py';
import LCOV from './python/lcov.py';
import NAMESPACES from './python/namespaces.py';
import RUN from './python/run.py';

export const RUNNER = '_pylaunch/run.py';

export interface StartupTarget {
  /** The runfiles root: absolute, or relative to the venv. */
  runfiles: string;
  /** Whether made-up `__init__.py` files can still be told from given ones. */
  keepsLinks: boolean;
  /** Where given files are plain too: the mode bits that only they have. */
  givenMode?: number;
  outerSitePackages?: string;
  /** For a venv that is used with no launcher to set them. */
  variables?: [name: string, value: string][];
}

type Value = string | number | boolean | Value[];

/** The files in site-packages that set up each interpreter of the venv. */
export function startupItems(plan: Plan, target: StartupTarget): [string, Item][] {
  const { spec, settings, imports, aliases } = plan;
  const { variables = [] } = target;
  const config: Record<string, Value> = {
    runfiles: target.runfiles,
    keeps_links: target.keepsLinks,
    given_mode: target.givenMode ?? 0,
    before: imports.before,
    after: imports.after,
    libraries: plan.libraries.searchPath.map(({ base, path }) => [base, path]),
    aliases,
    isolated: settings.isolated,
    bytecode: settings.bytecode,
    variables,
    adjust:
      aliases.length + variables.length > 0 || settings.isolated || settings.bytecode !== 'default',
    main: plan.entry.file ?? '',
    workspace: spec.workspace,
    build_data: spec.buildData ?? '',
  };
  const call = Object.entries(config).map(([name, value]) => `${name}=${toPython(value)}`);
  const items: [string, Item][] = [
    // The name sorts first, so the wheels' own .pth files can import from every root.
    ['00-pylaunch.pth', textFile(renderPth(plan, target))],
    ['_pylaunch', FOLDER],
    ['_pylaunch/__pycache__', FOLDER],
    ['_pylaunch/__init__.py', textFile(`${HOOK}start(${call.join(', ')})\n`)],
    ['_pylaunch/adjust.py', textFile(ADJUST)],
    ['_pylaunch/lcov.py', textFile(LCOV)],
    ['_pylaunch/namespaces.py', textFile(NAMESPACES)],
    [RUNNER, textFile(RUN)],
  ];
  if (spec.buildData)
    items.push(['__pycache__', FOLDER], ['bazel_binary_info.py', textFile(BINARY_INFO)]);
  if (target.outerSitePackages && !settings.isolated) {
    const line = `import os, site; site.addsitedir(os.fsdecode(${toPython(target.outerSitePackages)}))`;
    items.push(['~pylaunch-interpreter.pth', textFile(`${line}\n`)]);
  }
  return items;
}

/** Replaces our fixed sources by their length, which is quicker to hash and differs by release. */
export function abridgeStartup(content: string): string {
  const source = [HOOK, ADJUST, LCOV, NAMESPACES, RUN].find((each) => content.startsWith(each));
  return source ? source.length + content.slice(source.length) : content;
}

/** The hook sets the exact order; the plain lines are for editors and type checkers. */
function renderPth({ imports }: Plan, { runfiles }: StartupTarget): string {
  const root = posix.isAbsolute(runfiles) ? runfiles : posix.join('../../..', runfiles);
  const lines = [...imports.before, ...imports.after]
    .map((key) => childKey(root, key))
    // Python reads this file in the locale's encoding, and trims each line.
    .filter((path) => /^[ -~]*[!-~]$/.test(path));
  return [...lines, 'import _pylaunch\n'].join('\n');
}

/** Text becomes bytes, which name the same file in any locale. */
function toPython(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(toPython).join(',')}]`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return String(value);
  const escape = (text: string): string =>
    Buffer.from(text).toString('hex').replace(/../g, '\\x$&');
  return `b"${value.replace(/[^ !#-[\]-~]+/g, escape)}"`;
}
