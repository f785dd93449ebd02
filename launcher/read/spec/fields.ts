/** The names that Bazel, rules_python or our Starlark fill in. */
export const FIELD_NAMES = [
  'main',
  'main_module',
  'imports',
  'import_all',
  'workspace_name',
  'target',
  'python_binary',
  'python_binary_actual',
  'interpreter_args',
  'is_zipfile',
  'coverage_tool',
  'stage2_bootstrap',
  'venv_root',
  'venv_rel_site_packages',
  'build_data_file',
  'pylaunch_bytecode',
  'pylaunch_platform',
  'pylaunch_rules_python_api',
] as const;

export type FieldName = (typeof FIELD_NAMES)[number];
export type Fields = Partial<Record<FieldName, string>>;

/** These stand in comment lines at the top too, in this order, for the shell head. */
export const HEADER_FIELDS = [
  'stage2_bootstrap',
  'python_binary_actual',
  'python_binary',
  'target',
  'workspace_name',
] as const;

// The values sit between marker lines that no interpreter reads, so they need no quoting.
const MARKER = '\n--pylaunch:';
const START = `${MARKER}spec--`;
const END = `${MARKER}end--\n`;

/** The block of a launcher that holds the values; one that is not given keeps its placeholder. */
export function renderFields(fields: Fields): string {
  const sections = FIELD_NAMES.map(
    (name) => `${MARKER}${name}--\n${fields[name] ?? placeholder(name)}`,
  );
  return START + sections.join('') + END;
}

/** The values that were filled in, or undefined if the file has no such block. */
export function parseFields(file: Buffer): Fields | undefined {
  const range = findBlock(file);
  if (!range) return undefined;
  const fields: Fields = {};
  for (const section of file.toString('utf8', ...range).split(MARKER)) {
    const name = FIELD_NAMES.find((each) => section.startsWith(`${each}--\n`));
    const value = name && section.slice(name.length + 3);
    if (name && value !== placeholder(name)) fields[name] ??= value;
  }
  return fields;
}

export function fillTemplate(template: Buffer, fields: Fields): Buffer {
  const range = findBlock(template);
  if (!range) throw new Error('the launcher template has no fields');
  const block = Buffer.from(renderFields(fields));
  // A line break would end the comment, and the rest of the value would run as shell.
  const head = HEADER_FIELDS.reduce(
    (text, name) =>
      text.replace(placeholder(name), () => (fields[name] ?? '').replace(/\n.*/s, '')),
    template.toString('utf8', 0, range[0]),
  );
  return Buffer.concat([Buffer.from(head), block, template.subarray(range[1])]);
}

export function placeholder(name: string): string {
  // Joined at run time: a whole placeholder in the bundle would be replaced too.
  return ['', name, ''].join('%');
}

function findBlock(file: Buffer): [start: number, end: number] | undefined {
  const start = file.indexOf(START);
  const end = start < 0 ? -1 : file.indexOf(END, start);
  return end < 0 ? undefined : [start, end + END.length];
}
