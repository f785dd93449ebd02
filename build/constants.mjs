// Writes the values of constants.json into the source, wherever a marked line assigns one of its
// names. Shell and Python get no import that way, which every launch would pay for.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));
const SOURCE_DIRECTORIES = ['bazel', 'launcher', 'runfiles'];
// The marker, and then an assignment in any of the four languages, up to the end of its literal.
const MARKED =
  /((?:#|\/\/) Generated from constants\.json\.\n(?:export )?(?:const )?(\w+) ?= ?b?(["']?)).*?(\3)(?=;?$|\.split)/gm;

export const CONSTANTS = JSON.parse(readFileSync(`${PROJECT}/constants.json`, 'utf8'));

export function withConstants(text) {
  return text.replace(MARKED, (_, start, variable, quote) => {
    const value = CONSTANTS[variable.replace(/^_(pl_)?/, '').toUpperCase()];
    if (value === undefined) throw new Error(`constants.json has no value for ${variable}`);
    return start + value + quote;
  });
}

export function listSourceFiles() {
  return SOURCE_DIRECTORIES.flatMap((top) =>
    readdirSync(PROJECT + top, { recursive: true }).map((path) => `${PROJECT}${top}/${path}`),
  ).filter((file) => /\.(bzl|py|sh|ts)$/.test(file));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const file of listSourceFiles())
    writeFileSync(file, withConstants(readFileSync(file, 'utf8')));
}
