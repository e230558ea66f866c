import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { expect } from 'vitest';
import { refused, type Case } from '../case';
import type { Caller, Driver, Outcome } from '../suite';
import { BACKENDS, bindWithAddons, node } from './js';

const RANGES = 'size requirement overlap count range index division overflow recursion lane';

/** WebAssembly's memory holds 2 GiB. */
function withinMemory(row: Case): Case {
  const isHuge = row.args.some((each) => each.kind === 'zeros' && each.length >= 2 ** 31);
  return isHuge && !row.refused ? { ...row, refused: refused('size', 'no room', '2 GiB') } : row;
}

function driver(backend: (typeof BACKENDS)[number]): Driver {
  return {
    title: `JavaScript, ${backend}`,
    supports: ['aliasing', 'defaults', 'f16', 'slices', 'structs', 'untyped'],
    errors: {
      type: 'TypeError',
      ...Object.fromEntries(RANGES.split(' ').map((kind) => [kind, 'RangeError'])),
    },
    ...(backend === 'wasm' && { adapt: withinMemory }),
    async run(cases, bindings) {
      const file = join(bindings, '../cases.bin');
      writeFileSync(file, serialize(cases));
      const program = join(import.meta.dirname, 'driver.mjs');
      const result = await node([program, file, bindings], { EA_BACKEND: backend });
      expect(result).toMatchObject({ ok: true, stderr: '' });
      return JSON.parse(result.stdout) as Outcome[];
    },
  };
}

/** Its first driver needs no WebAssembly. */
export const JS: Caller = { language: 'js', bind: bindWithAddons, drivers: BACKENDS.map(driver) };
