import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/machine.js';

const named = (name) => new RegExp(`\\b${name} = (?:b?["'])?(.*?)["']?(?: as const)?;?$`, 'm');
const START = 'launcher/start';

// Each pattern captures the value. Only its words and numbers are compared.
const COPIES = {
  'the limit of layers': {
    'launcher/ship/image/arrange.ts': named('MAX_WHEEL_LAYERS'),
    'bazel/private/layers.bzl': named('_MAX_WHEEL_LAYERS'),
  },
  "the files of an image's configuration": {
    'launcher/ship/image/configuration.ts': named('CONFIGURATION_FILES'),
    'bazel/private/layers.bzl': /_CONFIGURATION = \{([^}]*)/,
  },
  'the suffix of a pack': {
    'launcher/plan/wheels/packs.ts': named('PACK_SUFFIX'),
    'bazel/private/bytecode.bzl': named('PACK_SUFFIX'),
  },
  'the signature of a pack': {
    'bazel/private/compile_pack.py': /b"(pylpack\d+)"/,
    'launcher/ship/bytecode/read-packs.py': /b"(pylpack\d+)"/,
    [`${START}/hook/packs.py`]: /b"(pylpack\d+)"/,
  },
  'what is not compiled of the standard library': {
    'launcher/ship/bytecode/uncompiled.ts': named('NEVER_IMPORTED'),
    'bazel/private/compile_pack.py': named('NEVER_IMPORTED'),
  },
  'the format of a plan': {
    'launcher/plan/file/format.ts': named('PLAN_FORMAT'),
    [`${START}/writer/plan.py`]: named('FORMAT'),
    [`${START}/head/planned.sh`]: /'pylaunch-plan (\d+) '/,
  },
  "the cache's version": {
    [`${START}/writer/cache.py`]: /"\/(pylaunch-v\d+)"/,
    [`${START}/hook/bytecode.py`]: /\/(pylaunch-v\d+)\//,
    [`${START}/head/warm.sh`]: /\/(pylaunch-v\d+)/,
    [`${START}/head/ask.sh`]: /\/(pylaunch-v\d+)/,
  },
  'the version of the guards': {
    [`${START}/writer/saved.py`]: named('GUARDS_VERSION'),
    [`${START}/head/warm.sh`]: /\.(guards-\d+)/,
  },
  'the longest #! line': {
    'launcher/plan/venv/scripts.ts': named('MAX_SHEBANG_BYTES'),
    [`${START}/writer/scripts.py`]: named('MAX_SHEBANG_BYTES'),
  },
  'the number of watched folders': {
    [`${START}/plan-records.ts`]: named('MAX_WATCHED_FOLDERS'),
    [`${START}/writer/saved.py`]: named('MAX_WATCHED_FOLDERS'),
  },
  'the longest line of a manifest': {
    'runfiles/text.ts': named('MAX_LINE_LENGTH'),
    [`${START}/writer/manifest.py`]: named('MAX_LINE_CHARACTERS'),
    [`${START}/head/runfile.sh`]: /longer than (\d+) characters/,
  },
  'the deepest path of a manifest': {
    'runfiles/manifest-line.ts': named('MAX_KEY_DEPTH'),
    [`${START}/writer/manifest.py`]: named('MAX_KEY_DEPTH'),
  },
  'the first Python with a safe path': {
    [`${START}/command/command.ts`]: named('FIRST_MINOR_WITH_SAFE_PATH'),
    [`${START}/writer/venv.py`]: /FIRST_WITH_SAFE_PATH = \[3, (\d+)/,
    [`${START}/hook/main_folder.py`]: /version_info < \(3, (\d+)/,
  },
  'the oldest Python': {
    'launcher/binary/interpreter.ts': /'>=3\.(\d+)'/,
    'launcher/ship/image/venv.ts': /NEWEST_MINOR\] = \[(\d+)/,
    [`${START}/writer/load.py`]: /version_info < \(3, (\d+)/,
    'launcher/ship/zip/unpack.sh': /version_info < \(3, (\d+)/,
  },
};

test.for(Object.entries(COPIES))('all languages agree on %s', ([, patterns]) => {
  const values = Object.entries(patterns).map(([file, pattern]) => {
    const [, text] = pattern.exec(readFileSync(`${PROJECT}/${file}`, 'utf8'));
    return [...new Set(text.replace(/\bb"/g, '').match(/\w+/g))].sort().join(' ');
  });
  expect(values[0]).not.toBe('');
  expect(values).toEqual(values.map(() => values[0]));
});
