import { assembleVenv, withSymlinkTrees } from '../../binary/assemble-venv.js';
import { OLDEST_MINOR } from '../../binary/interpreter.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import { DIRECTORY, textFile, type Item } from '../../start/venv/items.js';
import { interpreterSymlinkOf } from '../../start/venv/render.js';
import type { ShippedBinary } from '../binaries.js';
import { memberOf, Mode, type Member } from '../member.js';
import { lateVariables } from './configuration.js';
import OTHER_PYTHON from './other-python.py';
import type { Places } from './places.js';
import { NAME_PYTHON, type ImagePython } from './python.js';
import { planForImage, startOf } from './start.js';

const [FIRST_FREE_THREADED_MINOR, NEWEST_MINOR] = [13, 17];

/** A binary's venv, with names that start in the venv. */
export function listVenv(binary: ShippedBinary, python: ImagePython, places: Places): Member[] {
  const { tree } = binary.program;
  const planned = planForImage(binary);
  const plan = { ...planned, layout: withSymlinkTrees(tree, planned, 'needed') };
  const found = python.executable;
  const interpreter = { ...python, requested: found, found, hasSystemPackages: true };
  const items = new Map([
    ...assembleVenv(tree, plan, {
      interpreter,
      location: places.venvOf(binary),
      runfiles: places.runfiles,
      isCopy: true,
      variables: lateVariables(startOf(binary, python, places)),
    }),
    // The hook knows a binary's venv by this directory.
    ['.pylaunch', DIRECTORY],
    ...(python.isBundled ? [] : refusalsOfOthers(python)),
  ]);
  // Elsewhere it may be a shell script.
  if (interpreterSymlinkOf(plan) !== 'bin/python3')
    items.set('bin/python3', { kind: 'symlink', target: python.executable });
  return [...items].map(([path, item]) => toMember(path, item));
}

/** Another version would look in another directory, and run the program without its packages. */
function refusalsOfOthers({ libName }: ImagePython): [string, Item][] {
  const [module, directory] = ['_pylaunch_refusal', 'other'];
  const site = sitePackagesOf(directory);
  const call = `refuse(${JSON.stringify(libName)}, ${JSON.stringify(NAME_PYTHON)})\n`;
  const items: [string, Item][] = [
    [`${site}/${module}.py`, textFile(OTHER_PYTHON + call)],
    [`${site}/${module}.pth`, textFile(`import ${module}\n`)],
  ];
  for (let minor = OLDEST_MINOR; minor <= NEWEST_MINOR; minor++) {
    const name = `python3.${minor}`;
    items.push([`lib/${name}`, { kind: 'symlink', target: directory }]);
    // A name such as python3.14 does not tell whether that Python is free-threaded.
    if (minor >= FIRST_FREE_THREADED_MINOR)
      items.push([
        `lib/${name}t`,
        { kind: 'symlink', target: name === libName ? name : directory },
      ]);
  }
  return items.filter(([path]) => path !== `lib/${libName}`);
}

function toMember(path: string, item: Item): Member {
  if (item.kind === 'directory') return memberOf(`${path}/`, Mode.directory);
  if (item.kind === 'symlink') return memberOf(path, Mode.symlink, item.target);
  return memberOf(path, item.executable ? Mode.executable : Mode.file, item.content);
}
