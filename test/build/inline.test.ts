import { readdirSync, readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { COMPILED_AT_LAUNCH, inlinedText } from '../../build/inline.mjs';
import { PROJECT, PYTHON } from '../support/machine.js';

// Prints the files whose two texts differ in anything but types and docstrings.
const COMPARE = `import ast, json, sys
class Untyped(ast.NodeTransformer):
    def visit_arg(self, node): return ast.arg(node.arg)
    def visit_Expr(self, node): return None if isinstance(node.value, ast.Constant) else node
    def visit_FunctionDef(self, node):
        node.returns = None
        return self.generic_visit(node)
    def visit_AnnAssign(self, node): return ast.Assign([node.target], node.value) if node.value else node
    def visit_Assign(self, node): return None if getattr(node.targets[0], "id", "") == "TYPE_CHECKING" else node
    def visit_If(self, node): return node.orelse if getattr(node.test, "id", "") == "TYPE_CHECKING" else self.generic_visit(node)
meaning = lambda text: ast.dump(Untyped().visit(ast.parse(text)))
print(*(file for file, source, shipped in json.load(sys.stdin) if meaning(source) != meaning(shipped)))`;

const shippedFiles = (extension) =>
  readdirSync(`${PROJECT}/launcher`, { recursive: true })
    .filter((path) => path.endsWith(extension))
    .map((path) => `${PROJECT}/launcher/${path}`);

test('the Python that ships without its comments and types means the same', () => {
  const texts = shippedFiles('.py').map((file) => [
    file,
    readFileSync(file, 'utf8'),
    inlinedText(file),
  ]);
  expect(execaSync(PYTHON, ['-c', COMPARE], { input: JSON.stringify(texts) }).stdout).toBe('');
  const untyped = texts.filter(([file]) => COMPILED_AT_LAUNCH.test(file));
  expect(untyped.length).toBeGreaterThan(0);
  expect(untyped.filter(([, , shipped]) => / -> |TYPE_CHECKING|"""/.test(shipped))).toEqual([]);
});

test('bash parses the shell that ships as it parses its source', () => {
  // It keeps a substitution as text, with the layout of the source.
  const parse = (text) =>
    execaSync('bash', ['--norc', '-c', `parsed() {\n${text}\n}; declare -f parsed`]).stdout.replace(
      /\$\(\n[^]*?\n *\)/g,
      (inner) => inner.replace(/\n( *#.*\n)* */g, '\n'),
    );
  for (const file of shippedFiles('.sh'))
    expect(parse(inlinedText(file)), file).toBe(parse(readFileSync(file, 'utf8')));
});

test.for([
  ['a.py', 'x = 1\ny = """a\n\nb"""\n'],
  ['a.py', "x = '#'\ny = '''a\n# b\n'''\n"],
  ['/start/hook/a.py', '# It\'s\ny = """a\n    b"""\n'],
  ['a.sh', "# It's\nx='a\n  b'\n"],
  ['a.sh', 'x=${y#\\"}\nx="a\n#b\n"\n'],
  ['a.sh', 'x=1\ncat <<END\n\nEND\n'],
])('the build refuses a string that it would change, in %s: %j', ([file, source]) => {
  expect(() => inlinedText(file, source)).toThrow(`${file}:2: this text would not ship`);
});

test('a here-string, and a string whose lines stay as they are, ship', () => {
  const source = 'read -r x <<<"$y"\nz="a\nb"\n';
  expect(inlinedText('a.sh', `# Reads.\n  ${source}`)).toBe(source);
});
