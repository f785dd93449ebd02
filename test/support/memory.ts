import { dirname } from 'node:path';
import { memfs } from 'memfs';
import { makePlan } from '../../launcher/plan/plan.js';
import { DEFAULT_SETTINGS } from '../../launcher/read/settings/settings.js';
import { toSpec } from '../../launcher/read/spec/spec.js';
import { Tree } from '../../launcher/read/tree/tree.js';

export const IMPLICIT_INIT = Symbol('an implicit __init__.py');
export const SITE = 'lib/python3.11/site-packages';

/** Plans a binary whose runfiles are on memfs. Every site-packages is imported, in order. */
export function planInMemory(files, { imports, settings = {}, host = {} } = {}) {
  const { fs } = memfs();
  for (const [runfilesPath, content] of Object.entries({ '_main/tool.py': '', ...files })) {
    for (const root of ['/src', '/runfiles'])
      fs.mkdirSync(dirname(`${root}/${runfilesPath}`), { recursive: true });
    if (content === IMPLICIT_INIT) {
      fs.writeFileSync(`/runfiles/${runfilesPath}`, '');
    } else {
      fs.writeFileSync(`/src/${runfilesPath}`, content);
      fs.symlinkSync(`/src/${runfilesPath}`, `/runfiles/${runfilesPath}`);
    }
  }
  const roots =
    imports ??
    Object.keys(files).flatMap(
      (runfilesPath) => /^.*?\/site-packages(?=\/)/.exec(runfilesPath) ?? [],
    );
  const fields = {
    main: '_main/tool.py',
    imports: [...new Set(roots)].join(':'),
    target: '@@//:tool',
    import_all: 'True',
  };
  const tree = new Tree('/runfiles', fields.main, fs);
  const program = {
    tree,
    spec: toSpec(fields, 'tool'),
    settings: { ...DEFAULT_SETTINGS, ...settings },
  };
  const plan = makePlan(program, 'python3.11', {
    platform: 'linux',
    machine: '2-1-3e00',
    find: () => undefined,
    ...host,
  });
  return { fs, tree, plan };
}

/** The symlinks in site-packages, each with the repository that it leads to. */
export function symlinksOf({ layout }) {
  const symlinks = [...layout].filter(
    ([path, node]) => node.kind === 'symlink' && path.startsWith(SITE),
  );
  return Object.fromEntries(
    symlinks.map(([path, { runfilesPath }]) => [
      path.slice(SITE.length + 1),
      runfilesPath.split('/')[0],
    ]),
  );
}
