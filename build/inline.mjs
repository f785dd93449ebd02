import { readFileSync } from 'node:fs';
import { stripTypes } from './strip-python.mjs';

export const INLINED = /\.(sh|py)$/;
export const COMPILED_AT_LAUNCH = /\/start\/(hook|writer)\/\w+\.py$/;

/** A shell or Python file as a JavaScript module, less what its interpreter would only skip. */
export function inlineAsModule(file) {
  return `export default ${JSON.stringify(inlinedText(file))};`;
}

export function inlinedText(file) {
  const lines = readFileSync(file, 'utf8')
    .split('\n')
    .filter((line) => !/^\s*(#|$)/.test(line))
    .map((line) => (file.endsWith('.sh') ? line.trimStart() : line));
  const text = `${lines.join('\n')}\n`;
  return COMPILED_AT_LAUNCH.test(file) ? narrowIndents(stripTypes(text)) : text;
}

/** Bazel copies and hashes this text for every binary, and again in every plan. */
function narrowIndents(source) {
  return source.replace(/^(?: {4})+/gm, (indent) => indent.replaceAll('    ', ' '));
}

export const inlinePlugin = {
  name: 'inline',
  setup(build) {
    build.onLoad({ filter: INLINED }, ({ path }) => ({ contents: inlineAsModule(path) }));
  },
};
