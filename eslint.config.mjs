import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist', '.code-server', '.vscode-test', 'test-results'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{adapter,assembler,emulator,extension}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { eqeqeq: 'error' },
  },
  {
    // What a browser lacks stays in the folders that are for Node.
    files: ['{adapter,assembler,emulator}/**/*.ts'],
    ignores: ['adapter/{cli,node}/**'],
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'SharedArrayBuffer'] },
  },
  { files: ['test/**/*.ts', '*.{ts,mts}'], extends: [typescript.configs.recommended] },
  {
    files: ['**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
);
