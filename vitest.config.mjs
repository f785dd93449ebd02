import { defineConfig } from 'vitest/config';
import { INLINED, inlineAsModule } from './build/inline.mjs';

const project = (name, options) => ({
  plugins: [
    {
      name: 'inline',
      enforce: 'pre',
      load: (id) => (INLINED.test(id) ? inlineAsModule(id) : null),
    },
  ],
  test: { name, setupFiles: ['test/support/setup.ts'], ...options },
});

export default defineConfig({
  test: {
    projects: [
      project('node', {
        include: ['test/**/*.test.ts'],
        exclude: ['test/bazel/**'],
        testTimeout: 180_000,
      }),
      project('bazel', {
        include: ['test/bazel/*.test.ts'],
        testTimeout: 900_000,
        hookTimeout: 120_000,
      }),
    ],
  },
});
