import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A directory imports, types included, only from those before it. */
const LAYERS = [
  'base',
  'read',
  'plan',
  'start',
  'locks',
  'binary',
  'inspect',
  'editor',
  'ship',
  'actions',
  'cli',
];

const layerRules = LAYERS.slice(0, -1).map((layer, index) => {
  const patterns = [
    {
      regex: `^(\\.\\./)+(launcher/)?(${LAYERS.slice(index + 1).join('|')})/`,
      message: `Imports run one way: ${LAYERS.join(' <- ')}.`,
    },
  ];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (layer === 'plan') {
    const message = 'The planner is pure: it learns all through its Tree and its Host.';
    patterns.push({ regex: '^(?!\\.|node:path$)|/base/(files|log)\\.js$', message });
    rules['no-restricted-globals'] = ['error', { name: 'process', message }];
  }
  return { files: [`launcher/${layer}/**/*.ts`], rules };
});

export default typescript.config(
  { ignores: ['dist', '**/bazel-*'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['{launcher,runfiles,bench}/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  ...layerRules,
  {
    // These pass methods on only to find them in a stack trace.
    files: ['runfiles/{caller,runfiles}.ts'],
    rules: { '@typescript-eslint/unbound-method': 'off' },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
