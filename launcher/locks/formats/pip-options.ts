export interface Option {
  /** As it was written. */
  spelling: string;
  /** Undefined if pip and uv do not know the option. */
  kind?: keyof typeof OPTIONS;
  value: string;
}

const OPTIONS = {
  include: ['-r', '--requirement', '-c', '--constraint'],
  editable: ['-e', '--editable'],
  // The rest say where packages come from and how they are built, not which versions.
  valued: [
    ...['-i', '--index-url', '--pypi-url', '--extra-index-url', '-f', '--find-links'],
    ...['--trusted-host', '--no-binary', '--only-binary', '--all-releases', '--only-final'],
    ...['--use-feature', '--hash', '-C', '--config-settings', '--global-option'],
    '--install-option',
  ],
  flag: ['--no-index', '--pre', '--prefer-binary', '--require-hashes', '--no-require-hashes'],
};
const KINDS = new Map(
  Object.entries(OPTIONS).flatMap(([kind, names]) =>
    names.map((name) => [name, kind as keyof typeof OPTIONS]),
  ),
);
const STARTS_OPTION = /^-/;
/** Runs up to the white space before the next option that is not quoted. */
const SEGMENT = /(?:"[^"]*"|'[^']*'|\S|\s(?!--?[a-z]))+/gi;

/** Splits a line of a requirements file into its requirement, if any, and its options. */
export function splitOptions(line: string): { requirement?: string; options: Option[] } {
  const segments = (line.match(SEGMENT) ?? []).map((segment) => segment.trim());
  const requirement = STARTS_OPTION.test(line) ? undefined : segments.shift();
  return { requirement, options: segments.map(parseOption) };
}

function parseOption(text: string): Option {
  const [start = '', spelling = ''] = /^(--[^\s=]*|-\S?)[\s=]*/.exec(text) ?? [];
  const value = text.slice(start.length).replace(/^(["'])(.*)\1$/, '$2');
  return { spelling, kind: KINDS.get(spelling) ?? kindOfAbbreviation(spelling), value };
}

/** pip takes any beginning that only one option has. */
function kindOfAbbreviation(spelling: string): Option['kind'] {
  const [name = '', ...others] = [...KINDS.keys()].filter((each) => each.startsWith(spelling));
  return others.length ? undefined : KINDS.get(name);
}
