import { LINKER, runChecked } from '@ea/core/toolchain';
import { join } from 'node:path';
import { fill } from '../../testing/files';

const SOURCE = `
void masks(char *given, int n, char *colours, int count, char *made) {
    given[0] = -1;
    colours[0] = 7;
    colours[1] = -2;
    made[1] = 2;
}
void nested(int *kept, int *at) { at[0] = 3; }
`;

function typed(types: Readonly<Record<string, string>>): object[] {
  return Object.entries(types).map(([name, type]) => ({ name, type }));
}

const METADATA = {
  library: 'libforeign.so',
  structs: [
    { name: 'Colour', fields: typed({ red: 'u8', lit: 'bool' }) },
    { name: 'Inner', fields: typed({ match: 'i32', match_: 'i32' }) },
    { name: 'Outer', fields: typed({ loop: 'Inner' }) },
  ],
  exports: [
    {
      name: 'masks',
      args: [
        ...typed({ given: '*mut bool', n: 'i32', colours: '*mut Colour', count: 'i32' }),
        { name: 'made', type: '*mut bool', output: true, cap: '2' },
      ],
    },
    {
      name: 'nested',
      args: [
        { name: 'kept', type: '*mut i32', output: true, cap: '4', count: 'at.loop.match' },
        { name: 'at', type: '*mut Outer', output: true, cap: '1' },
      ],
    },
  ],
};

/**
 * Builds a library in C that does what needs a pointer cast, which the pinned compiler lacks: it
 * stores a vector's masks in `bool`s, for one. Returns its `.ea.json`.
 */
export async function buildForeign(cwd: string): Promise<string> {
  fill(cwd, { 'foreign.c': SOURCE, 'foreign.ea.json': JSON.stringify(METADATA) });
  const args = ['-shared', '-fPIC', '-o', METADATA.library, 'foreign.c'];
  await runChecked('build foreign.c', LINKER, args, { cwd });
  return join(cwd, 'foreign.ea.json');
}
