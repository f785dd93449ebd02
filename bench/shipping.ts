import { appendFileSync, cpSync, readdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { execaSync } from 'execa';
import type { Bazel } from './bazel.js';
import { formatTime, printTable } from './table.js';
import { median, race, type Contender } from './timer.js';
import { write } from './workloads.js';

const EDITS = 5;
const PROGRAM = 'print("shipped")\n';
// Bazel's steps run in one server, so a step makes the edit. It also keeps the app as it was.
const EDIT = `import os, shutil, sys
os.chdir(os.environ["BUILD_WORKSPACE_DIRECTORY"])
shutil.copy("bazel-bin/ship/app.pyz", sys.argv[1] + ".new")
os.replace(sys.argv[1] + ".new", sys.argv[1])
with open("ship/main.py", "a") as main: main.write("# edited\\n")
`;

/** Times shipping a program with a directory of wheels, and again after an edit of one line. */
export function benchShipping(
  bazel: Bazel,
  directory: string,
  python: string,
  wheels: string,
): void {
  const files = readdirSync(wheels).filter((name) => name.endsWith('.whl'));
  const names = files.map((file) => file.slice(0, file.indexOf('-')));
  const deps = files.map((file, index) => {
    const unpacked = `${directory}/wheels/${file}`;
    execaSync('python3', ['-m', 'zipfile', '--extract', `${wheels}/${file}`, unpacked]);
    const tops = readdirSync(unpacked).map((name) => [name, `${unpacked}/${name}`] as const);
    return bazel.addWheel(`ship_${names[index]}`, Object.fromEntries(tops));
  });
  const env = { PATH: `${dirname(python)}:/usr/bin:/bin`, PYLAUNCH_CACHE: `${directory}/cache` };
  printTable(`Shipping ${files.length} wheels`, [
    ['', 'size', 'first build', 'after an edit', 'first run of the edit', 'new on the target'],
    ...shipWithBazel(bazel, deps, env),
    ...shipWithPex(`${directory}/resolving`, python, ['--no-index', '-f', wheels, ...names]),
    ...shipWithPex(`${directory}/resolved`, python, ['--pre-resolved-dists', wheels, ...names]),
  ]);
}

function shipWithBazel(bazel: Bazel, deps: string[], env: { PYLAUNCH_CACHE: string }): string[][] {
  const { workspace } = bazel;
  write(`${workspace}/ship/main.py`, PROGRAM);
  write(`${workspace}/ship/edit.py`, EDIT);
  write(
    `${workspace}/ship/BUILD.bazel`,
    `load("@pylaunch//bazel:defs.bzl", "py_binary", "pylaunch_layers", "pylaunch_zip")
py_binary(name = "main", srcs = ["main.py"], deps = ${JSON.stringify(deps)})
py_binary(name = "edit", srcs = ["edit.py"])
pylaunch_zip(name = "app", binary = ":main")
pylaunch_layers(name = "layers", binary = ":main")
`,
  );
  const [zip, layers] = ['build //ship:app', 'build //ship:layers'];
  const round = ['run //ship:edit -- before.pyz', zip, layers];
  const steps = [`${zip} --nobuild`, 'clean', layers, 'clean', zip, layers];
  const results = bazel.run([...steps, ...Array<string[]>(EDITS).fill(round).flat()]);
  const timesOf = (step: string): string[] => {
    const later = results.slice(steps.length).filter((_, at) => round[at % round.length] === step);
    const first = results[steps.indexOf(step)]?.ms ?? NaN;
    return [first, median(later.map(({ ms }) => ms))].map(formatTime);
  };
  const built = `${workspace}/bazel-bin/ship`;
  const runOf = (app: string): Contender => ({ command: [app], env });
  const next = runNext(
    runOf(`${workspace}/before.pyz`),
    runOf(`${built}/app.pyz`),
    env.PYLAUNCH_CACHE,
  );
  const tars = readdirSync(`${built}/layers`).filter((name) => name.endsWith('.tar'));
  const sizes = tars.sort().map((name) => statSync(`${built}/layers/${name}`).size);
  const total = sizes.reduce((sum, size) => sum + size);
  return [
    ['`pylaunch_zip`', formatSize(statSync(`${built}/app.pyz`).size), ...timesOf(zip), ...next],
    [
      '`pylaunch_layers`',
      formatSize(total),
      ...timesOf(layers),
      '',
      formatSize(sizes.at(-1) ?? NaN),
    ],
  ];
}

function shipWithPex(directory: string, python: string, wheels: string[]): string[][] {
  const pex = execaSync('sh', ['-c', 'command -v pex'], { reject: false }).stdout;
  if (!pex) {
    console.log('pex is left out: it is not on PATH.');
    return [];
  }
  const main = write(`${directory}/source/main.py`, PROGRAM);
  const [app, before, cache] = [`${directory}/app`, `${directory}/before`, `${directory}/cache`];
  const command = [
    pex,
    ...wheels,
    '-D',
    dirname(main),
    '-m',
    'main',
    '--layout',
    'packed',
    '-o',
    app,
  ];
  const build = (): number =>
    race({ pex: { command, env: { PEX_ROOT: `${directory}/root`, PATH: '/usr/bin:/bin' } } }, 1, 0)
      .pex.ms;
  const first = build();
  cpSync(app, before, { recursive: true });
  const later = Array.from({ length: EDITS }, () => (appendFileSync(main, '# edited\n'), build()));
  const runOf = (path: string): Contender => ({
    command: [python, path],
    env: { PEX_ROOT: cache },
  });
  const next = runNext(runOf(before), runOf(app), cache);
  return [
    [
      `pex \`${wheels[0]}\``,
      formatSize(diskUsage(app)),
      ...[first, median(later)].map(formatTime),
      ...next,
    ],
  ];
}

/** The time of a version's first run where the one before has run, and what it adds to the cache. */
function runNext(before: Contender, after: Contender, cache: string): string[] {
  race({ before }, 1, 0);
  const size = diskUsage(cache);
  return [formatTime(race({ after }, 1, 0).after.ms), formatSize(diskUsage(cache) - size)];
}

function diskUsage(directory: string): number {
  return Number.parseInt(execaSync('du', ['-sk', directory]).stdout) * 1024;
}

function formatSize(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}
