import { execaSync } from 'execa';
import { expect } from 'vitest';
import { loaderDirectories, thisHost } from '../../../launcher/read/native/host.js';
import { test, write } from '../../support/app.js';
import { makeElf } from '../../support/elf.js';
import { needs, PYTHON, which } from '../../support/machine.js';

/** An interpreter whose dynamic loader holds these strings. */
function withLoader(directory, strings, name = 'ld-linux-x86-64.so.2') {
  const loader = write(`${directory}/${name}`, `\0${strings.join('\0')}\0`);
  return write(`${directory}/python`, `\x7fELF\0${loader}\0`);
}

test("the directories are those that this machine's loader says it searches", ({ skip }) => {
  const help = execaSync(needs({ skip }, which('ld.so'), 'glibc 2.35'), ['--help']).stdout;
  const searched = help.match(/\/\S+(?= \(system search path\))/g);
  expect(loaderDirectories(PYTHON)).toEqual(searched);
});

test.for([
  ['Debian', ['/lib/aarch64-linux-gnu', '/usr/lib/aarch64-linux-gnu', '/lib', '/usr/lib']],
  ['Fedora', ['/lib64', '/usr/lib64']],
  ['Nix', ['/nix/store/0abc-glibc-2.40-36/lib']],
])(
  "%s's list is read in order, and other strings are passed over",
  ([, directories], { directory }) => {
    const strings = [
      '/etc/ld.so.cache',
      '/var/tmp/',
      ...directories.map((each) => `${each}/`),
      '/lib/x',
    ];
    expect(loaderDirectories(withLoader(directory, strings))).toEqual(directories);
  },
);

test('musl and an interpreter that names no loader get their usual directories', ({
  directory,
}) => {
  expect(loaderDirectories(withLoader(directory, [], 'ld-musl-other.so.1'))).toEqual([
    '/lib',
    '/usr/local/lib',
    '/usr/lib',
  ]);
  expect(loaderDirectories(write(`${directory}/static`, makeElf()))).toEqual([
    '/lib64',
    '/usr/lib64',
    '/lib',
    '/usr/lib',
  ]);
});

test("a library in a loader's directory is found with no cache, if it is for this machine", ({
  directory,
}) => {
  const directories = [`${directory}/lib32`, `${directory}/lib/x86_64-linux-gnu`];
  write(`${directories[0]}/libonly.so.1`, makeElf({ bits: 32, cpu: 3 }));
  const wanted = write(`${directories[1]}/libonly.so.1`, makeElf());
  const host = thisHost(
    withLoader(
      directory,
      directories.map((each) => `${each}/`),
    ),
  );
  expect(['libonly.so.1', 'libnone.so'].map((name) => host.find(name, '2-1-3e00'))).toEqual([
    wanted,
    undefined,
  ]);
});
