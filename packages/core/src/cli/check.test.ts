import { pathToFileURL } from 'node:url';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import type * as Pipeline from '../pipeline';
import { captureConsole, filesIn, SUM, workIn } from '../toolchain/testing';
import { main } from './main';

// Which bodies get a note is the pipeline's business, so here a word in the source stands for that.
vi.mock('../pipeline', async (original) => {
  const { readAndProve } = await original<typeof Pipeline>();
  const { asNote, placeIn } = await import('../model/diagnostic');
  const noting: typeof readAndProve = (file, options) => ({
    ...readAndProve(file, options),
    notes: Array.from(file.text.matchAll(/slow/g), ({ index: start }) => {
      const complaint = { severity: 'warning', message: '100% {slow}', hint: 'hurry' } as const;
      return asNote(placeIn(file)(complaint, { start, end: start + 4 }));
    }),
  });
  return { readAndProve: noting };
});

const FILES = {
  'lab/a.ea': 'export func a(x: f32) -> i32 {\n    return x\n}\n',
  'lab/b.ea': 'export func b(',
  'lab/deep/a.ea': `// @sise data: n\n${SUM}`,
  'lab/n, 1:é.ea': `// slow\n${SUM}`,
  'slow.ea': `// slow, slow\n${SUM}`,
  'sum.ea': SUM,
  'm.ea.json': '{"library": "m.so", "exports": []}',
  'node_modules/ea-plugin-picky/package.json': '{"ea": {"flag": "picky"}}',
  'node_modules/ea-plugin-picky/index.js': `exports.language = {
    name: 'picky',
    generate: () => [],
    review: ({ exports }) => exports.map(({ name }) => ({ severity: 'warning', message: 'no', export: name })),
  };`,
};

let printed, folder;
beforeEach(() => {
  folder = workIn(FILES);
  printed = captureConsole();
  vi.stubEnv('GITHUB_WORKSPACE', undefined);
});

async function ea(...args) {
  printed.length = 0;
  return [await main(args), printed.join('\n')];
}

const heads = (text) => text.match(/^\S.*?: (error|warning|note)(?=:)/gm);

it('goes on past bad files and paths, and writes nothing', async () => {
  const [code, text] = await ea('check', 'gone', 'lab', 'lab/a.ea', 'm.ea.json');
  expect(code).toBe(1);
  expect(heads(text)).toEqual([
    'gone: error',
    expect.stringMatching(/^lab\/a.ea:2:\d+: error/),
    expect.stringMatching(/^lab\/b.ea:1:\d+: error/),
    'lab/deep/a.ea:1:4: warning',
    'lab/n, 1:é.ea:1:4: note',
    expect.stringMatching(/^m.ea.json.*: warning/),
  ]);
  expect(text).toMatch(/\n\nChecked 5 files: 3 errors, 2 warnings, 1 note$/);
  expect(filesIn('.')).toEqual(Object.keys(FILES).sort());
});

it.each(['lab/a.ea', 'lab/b.ea', 'lab/deep/a.ea'])('says of %s what a build does', async (path) => {
  const [code, built] = await ea(path, '--lib', '--strict');
  expect(await ea('check', path, '--strict')).toEqual([code, expect.stringContaining(built)]);
});

it.each([
  ['sum.ea --strict', 0, '0 errors, 0 warnings, 0 notes'],
  ['slow.ea --strict', 0, '0 errors, 0 warnings, 2 notes'],
  ['lab/deep', 0, '0 errors, 1 warning, 0 notes'],
  ['lab/deep --strict', 1, '1 error, 0 warnings, 0 notes'],
  ['lab/deep --picky', 0, '0 errors, 2 warnings, 0 notes'],
  ['sum.ea slow.ea --target=z80', 1, '1 error, 0 warnings, 2 notes'],
  ['sum.ea --format=xml', 2, 'Allowed choices are text, github, sarif, json'],
])('`ea check %s` exits with %i', async (line, code, text) => {
  expect(await ea('check', ...line.split(' '))).toEqual([code, expect.stringContaining(text)]);
});

describe('the format', () => {
  const NOTED = 'lab/n, 1:é.ea';

  it('github escapes, and starts paths at the repository', async () => {
    const line = 'file=lab/n%2C 1%3Aé.ea,line=1,col=4,endColumn=7::100%25 {slow}%0Ahint: hurry';
    const expected = [0, `::notice ${line}\nChecked 1 file: 0 errors, 0 warnings, 1 note`];
    expect(await ea('check', NOTED, '--format=github')).toEqual(expected);
    vi.stubEnv('GITHUB_WORKSPACE', folder);
    process.chdir('lab');
    expect(await ea('check', 'n, 1:é.ea', '--format=github')).toEqual(expected);
    const [, text] = await ea('check', 'deep', '--target=z80', '--format=github');
    expect(text).toMatch(/^::error::unknown CPU `z80`%0Ahint: .*\n::warning file=lab.deep.a.ea,/);
  });

  it('json has each field', async () => {
    const [, text] = await ea('check', NOTED, '--format=json');
    const place = { file: NOTED, line: 1, column: 4, length: 4 };
    expect(JSON.parse(text)).toEqual({
      files: [NOTED],
      diagnostics: [{ severity: 'note', ...place, message: '100% {slow}', hint: 'hurry' }],
    });
  });

  it('sarif has rules, places and faults of the run', async () => {
    const paths = ['/no such/k.ea', 'lab/deep', NOTED];
    const [code, text] = await ea('check', ...paths, '--target=z80', '--format=sarif');
    const { version, runs } = JSON.parse(text);
    expect([code, version]).toEqual([1, '2.1.0']);
    const at = (uri, region?) => [{ physicalLocation: { artifactLocation: { uri }, ...region } }];
    expect(runs).toMatchObject([
      {
        tool: { driver: { name: 'ea', rules: [{ id: 'general' }, { id: 'rules/directives' }] } },
        invocations: [
          { executionSuccessful: false, toolExecutionNotifications: [{ level: 'error' }] },
        ],
        results: [
          { level: 'error', locations: at(pathToFileURL('/no such/k.ea').href) },
          { level: 'warning', ruleId: 'rules/directives', locations: at('lab/deep/a.ea') },
          {
            level: 'note',
            message: { text: '100% {{slow}}\nhint: hurry' },
            locations: at('lab/n%2C%201%3A%C3%A9.ea', {
              region: { startLine: 1, startColumn: 4, endColumn: 8 },
            }),
          },
        ],
      },
    ]);
  });
});

it('sums up the notes of a build in one line, and passes under strict', async () => {
  expect(await ea('slow.ea', '--lib', '--strict')).toEqual([
    0,
    '2 notes on what could be faster: run `npx ea check slow.ea`\nBuilt libslow.so and slow.ea.json',
  ]);
  const [code, text] = await ea('build', 'slow.ea', 'sum.ea', 'lab/n, 1:é.ea', '--picky');
  expect([code, ...text.match(/.*note.*/g)]).toEqual([
    0,
    "3 notes on what could be faster: run `npx ea check slow.ea 'lab/n, 1:é.ea'`",
  ]);
});
