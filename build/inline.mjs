import { readFileSync } from 'node:fs';

export const INLINED = /\.(sh|py)$/;

/** A shell or Python file as a JavaScript module, less what its interpreter would only skip. */
export function inlineAsModule(file) {
  const lines = readFileSync(file, 'utf8')
    .split('\n')
    .filter((line) => !/^\s*(#|$)/.test(line))
    .map((line) => (file.endsWith('.sh') ? line.trimStart() : line));
  return `export default ${JSON.stringify(`${lines.join('\n')}\n`)};`;
}

export const inlinePlugin = {
  name: 'inline',
  setup(build) {
    build.onLoad({ filter: INLINED }, ({ path }) => ({ contents: inlineAsModule(path) }));
  },
};
