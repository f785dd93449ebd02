import { readdirSync, readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { COMPILED_AT_LAUNCH, inlinedText } from '../../build/inline.mjs';
import { PROJECT, PYTHON } from '../support/machine.js';

// Prints the files whose two texts differ in anything but types.
const COMPARE = `import ast, json, sys
class Untyped(ast.NodeTransformer):
    def visit_arg(self, node): return ast.arg(node.arg)
    def visit_FunctionDef(self, node):
        node.returns = None
        return self.generic_visit(node)
    def visit_AnnAssign(self, node): return ast.Assign([node.target], node.value) if node.value else node
    def visit_Assign(self, node): return None if getattr(node.targets[0], "id", "") == "TYPE_CHECKING" else node
    def visit_If(self, node): return node.orelse if getattr(node.test, "id", "") == "TYPE_CHECKING" else self.generic_visit(node)
meaning = lambda text: ast.dump(Untyped().visit(ast.parse(text)))
print(*(file for file, source, shipped in json.load(sys.stdin) if meaning(source) != meaning(shipped)))`;

const FILES = readdirSync(`${PROJECT}/launcher`, { recursive: true })
  .map((path) => `${PROJECT}/launcher/${path}`)
  .filter((file) => COMPILED_AT_LAUNCH.test(file));

test('the Python that ships without its types means the same', () => {
  const texts = FILES.map((file) => [file, readFileSync(file, 'utf8'), inlinedText(file)]);
  expect(execaSync(PYTHON, ['-c', COMPARE], { input: JSON.stringify(texts) }).stdout).toBe('');
  expect(texts.length).toBeGreaterThan(0);
  expect(texts.filter(([, , shipped]) => / -> |TYPE_CHECKING/.test(shipped))).toEqual([]);
});

test("the writer's modules import each other in no circle", () => {
  const importsOf = (name) =>
    [
      ...inlinedText(`${PROJECT}/launcher/start/writer/${name}.py`).matchAll(
        /from \.(\w+) import/g,
      ),
    ].map(([, each]) => each);
  const visit = (path) => {
    for (const name of importsOf(path.at(-1))) {
      expect(path).not.toContain(name);
      visit([...path, name]);
    }
  };
  for (const entry of ['launch', 'requests', 'wrapper']) visit([entry]);
});
