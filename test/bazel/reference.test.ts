// With `--update`, this writes docs/reference/rules.md.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { write } from '../support/app.js';
import { useExample } from '../support/bazel.js';
import { PROJECT } from '../support/machine.js';
import { attributeFor, code, table } from '../support/markdown.js';

const DEFS = readFileSync(`${PROJECT}/bazel/defs.bzl`, 'utf8');
const EXPORTS = DEFS.match(/^[a-z]\w*(?= = )/gm);
const NOTICE = '<!-- Made from the docstrings in bazel/. CONTRIBUTING.md says how. -->\n';

// This is the rule that Stardoc is built on. It fails if `deps` lack a file that `src` loads.
const BUILD = `
starlark_doc_extract(name = "defs", src = "@pylaunch//bazel:defs.bzl", deps = ["@pylaunch//bazel:defs"])
starlark_doc_extract(name = "extension", src = "@pylaunch//bazel/node:extension.bzl", deps = ["@pylaunch//bazel/node:extension"])
`;

const { directory, workspace, attempt, bazel } = useExample();
beforeAll(() => void write(`${workspace}/reference/BUILD.bazel`, BUILD));

test('the bzl_library targets list every file that is loaded', async () => {
  await bazel('build', '//reference:defs', '//reference:extension');

  // Bazel also notices the lack of a file that defs.bzl loads only through others.
  const path = `${directory}/pylaunch/bazel/private/BUILD.bazel`;
  const whole = readFileSync(path, 'utf8');
  write(path, whole.replace('"//bazel/builtin:version.bzl",', ''));
  const { stderr } = await attempt('build', '//reference:defs');
  write(path, whole);
  expect(stderr).toMatch(/missing bzl_library targets .*version\.bzl/);
});

test('the reference of the rules says what their docstrings say', async () => {
  const { introduction, rules } = await extractDocs();
  const sections = EXPORTS.map((name) => renderRule(name, rules.get(name)));
  const page = [NOTICE, '# Rules\n', `${introduction}\n`, ...sections].join('\n');
  await expect(page).toMatchFileSnapshot(`${PROJECT}/docs/reference/rules.md`);
});

test('every setting is an attribute of pylaunch_settings', async () => {
  const { properties } = JSON.parse(readFileSync(`${PROJECT}/launch.schema.json`, 'utf8'));
  const keys = Object.keys(properties).filter((key) => key !== '$schema');
  const { attributes } = (await extractDocs()).rules.get('pylaunch_settings');
  expect(attributes.map(({ name }) => name)).toEqual(
    expect.arrayContaining(keys.map(attributeFor)),
  );
});

async function extractDocs() {
  await bazel('build', '//reference:defs.textproto');
  const module = parseTextProto(
    readFileSync(`${workspace}/bazel-bin/reference/defs.textproto`, 'utf8'),
  );
  const describe = (doc, attributes) => ({
    doc: doc?.[0].trim(),
    // Later versions of Bazel also list the attributes that all rules have.
    attributes: attributes.filter((each) => !each.natively_defined).map(describeAttribute),
  });
  const rules = new Map([
    ...module.rule_info.map((rule) => [
      rule.rule_name[0],
      describe(rule.doc_string, rule.attribute),
    ]),
    ...module.func_info.map((macro) => [
      macro.function_name[0],
      describe(macro.doc_string, macro.parameter),
    ]),
  ]);
  return { introduction: module.module_docstring[0].trim(), rules };
}

function describeAttribute({ name, doc_string, mandatory, default_value }) {
  return {
    name: name[0].replace(/^\**kwargs$/, '**kwargs'),
    doc: doc_string?.[0],
    fallback: mandatory ? 'required' : default_value ? code(default_value[0]) : '',
  };
}

function renderRule(name, { doc, attributes }) {
  expect(doc, `the docstring of ${name}`).toBeTruthy();
  const rows = attributes
    .filter((attribute) => attribute.name !== 'name')
    .sort((one, other) => (other.fallback === 'required') - (one.fallback === 'required'))
    .map((attribute) => {
      expect(attribute.doc, `the doc of ${attribute.name} in ${name}`).toBeTruthy();
      return [code(attribute.name), attribute.fallback, attribute.doc];
    });
  return `## ${name}\n\n${doc}\n\n${table(['attribute', 'default', 'description'], rows)}`;
}

/** Bazel writes one field a line. Any field may be repeated, so each becomes a list. */
function parseTextProto(text) {
  const open = [{}];
  for (const line of text.trim().split(/\n\s*/)) {
    if (line === '}') {
      open.pop();
      continue;
    }
    const [, field, scalar] = /^(\w+)(?: \{|: (.*))$/.exec(line);
    const value = scalar === undefined ? {} : parseScalar(scalar);
    (open.at(-1)[field] ??= []).push(value);
    if (scalar === undefined) open.push(value);
  }
  return open[0];
}

function parseScalar(text) {
  if (!text.startsWith('"')) return text;
  return JSON.parse(text.replace(/\\./g, (escape) => (escape === "\\'" ? "'" : escape)));
}
