import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const TESTS = ['**/*.test.ts'];
/** The types of an example are there only once its kernels are bound. */
const UNTYPED = [...TESTS, 'examples/**/*.ts'];
const TEST_AIDS = ['**/testing.ts', '**/testing/**'];

/** Each layer of core, and the layers that it may import. */
const LAYERS = {
  model: [],
  source: ['model'],
  body: ['model', 'source'],
  analysis: ['model', 'body'],
  sizes: ['model', 'body', 'analysis'],
  pipeline: ['model', 'source', 'body', 'analysis', 'sizes', 'plan'],
  rewrite: ['model', 'source', 'body', 'analysis'],
  annotate: ['model', 'source', 'body', 'analysis', 'sizes', 'pipeline', 'plan'],
  ir: ['model'],
  plan: ['model'],
  print: ['model', 'plan'],
  verify: ['model', 'plan', 'print'],
  link: ['model', 'rewrite', 'ir', 'print'],
  toolchain: [
    'model',
    'source',
    'body',
    'pipeline',
    'rewrite',
    'ir',
    'link',
    'plan',
    'print',
    'verify',
  ],
  nx: ['model', 'source', 'pipeline', 'annotate', 'plan', 'print', 'toolchain'],
  cli: ['model', 'source', 'pipeline', 'rewrite', 'annotate', 'plan', 'print', 'toolchain'],
};
const IMPURE_LAYERS = ['toolchain', 'nx', 'cli'];

/** Each plugin, and the plugins that it builds on. */
const PLUGINS = {
  python: [],
  rust: [],
  js: [],
  c: [],
  cpp: [],
  cmake: ['c', 'cpp'],
  torch: ['python', 'cpp'],
};

const NO_NX = { regex: '^(nx|@nx/.*|nx/.*)$', message: 'Only the Nx side may load Nx.' };
const NO_NX_INTERNALS = {
  regex: '^(nx/(?!package\\.json$|release$)|@nx/[^/]+/(internal|src|dist))',
  message: "These are outside Nx's version promise, and differ from one Nx to the next.",
};
const LOADERS = [
  'ImportDeclaration',
  'ImportExpression',
  'ExportAllDeclaration',
  'ExportNamedDeclaration',
  'TSImportType',
  'CallExpression[callee.name=require]',
];
const NO_PROCESSES = {
  regex: '^(node:)?child_process$',
  message: 'Start processes with `run` from the toolchain.',
};
const NO_FILES = { regex: '^(node:)?fs(/promises)?$', message: 'This layer is pure.' };
const NO_PLUGINS = { regex: '^@ea/', message: 'Core depends on no plugin.' };
const NO_REACHING = {
  regex: '^\\.\\./.*\\b(core|plugin-[a-z]+)/src\\b',
  message: 'Import another package by its name.',
};

/**
 * @param {string} files
 * @param {object[]} patterns
 * @returns {import('eslint').Linter.Config}
 */
function restrict(files, patterns) {
  return {
    files: [files],
    ignores: [...TESTS, ...TEST_AIDS],
    rules: { 'no-restricted-imports': ['error', { patterns: [NO_REACHING, ...patterns] }] },
  };
}

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const others = Object.keys(LAYERS).filter((each) => ![layer, ...allowed].includes(each));
  return restrict(`packages/core/src/${layer}/**`, [
    NO_PLUGINS,
    {
      regex: `^(\\.\\./)+(${others.join('|')})(/|$)`,
      message: `${layer} may import only: ${allowed.join(', ') || 'itself'}.`,
    },
    ...(layer === 'nx' ? [] : [NO_NX]),
    ...(IMPURE_LAYERS.includes(layer) ? [] : [NO_FILES, NO_PROCESSES]),
  ]);
});

const packageRules = Object.entries(PLUGINS).flatMap(([plugin, bases]) => {
  const allowed = ['core', ...bases.map((base) => `plugin-${base}`)];
  const graph = {
    regex: `^@ea/(?!(${allowed.join('|')})(/|$))`,
    message: `plugin-${plugin} may depend only on: ${allowed.join(', ')}.`,
  };
  const noTasks = { regex: '^@ea/core/(nx|inference|plugin)$', message: NO_NX.message };
  return [
    restrict(`packages/plugin-${plugin}/src/**`, [graph, NO_PROCESSES]),
    restrict(`packages/plugin-${plugin}/src/{index.ts,generate/**}`, [
      graph,
      NO_PROCESSES,
      NO_NX,
      noTasks,
    ]),
  ];
});

export default defineConfig(
  globalIgnores(['**/dist', '**/target', '**/.venv', '.nx', 'tools/conformance/sample']),
  js.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      // Unlike `no-restricted-imports`, this also sees `import()` and `require`.
      'no-restricted-syntax': [
        'error',
        {
          selector: `:matches(${LOADERS.join(', ')}) > Literal[value=/${NO_NX_INTERNALS.regex.replaceAll('/', '\\u002F')}/]`,
          message: NO_NX_INTERNALS.message,
        },
      ],
    },
  },
  {
    files: ['**/*.{ts,mts}'],
    ignores: UNTYPED,
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: {
      parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  { files: UNTYPED, extends: [tseslint.configs.recommended] },
  // tsc checks the names in scripts, and knows Node's globals.
  { files: ['**/*.{js,mjs}'], rules: { 'no-undef': 'off' } },
  restrict('packages/core/src/index.ts', [
    NO_PLUGINS,
    NO_NX,
    { regex: `^\\./(${IMPURE_LAYERS.join('|')})(/|$)`, message: 'The main entry is pure.' },
  ]),
  layerRules,
  packageRules,
);
