import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inScratch, LINKER, runChecked } from '../toolchain';
import { cInteger, cResultType, cString, cType } from './c';

it('spells what a C compiler reads back unchanged', async () => {
  const text = 'a "b" \\ ??/ ???= é1 日本 😀\n\t7 */';
  const source = `#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
int main(void) {
  printf("%s|", ${cString(text)});
  printf("%lld %llu ", ${cInteger(-(2n ** 63n))}, ${cInteger(2n ** 64n - 1n)});
  printf("%lld ", ${cInteger(100_000n)} * ${cInteger(100_000n)});
  printf("%d %d ", (${cType('u8')})255, (${cType('i16')})65535);
  printf("%d %d", (${cType('bool')})2, (${cResultType('bool')})2);
}`;
  const printed = await inScratch(async (cwd) => {
    writeFileSync(join(cwd, 'main.c'), source);
    await runChecked('compile', LINKER, ['-std=c11', '-Wall', '-Werror', 'main.c'], { cwd });
    return runChecked('run', join(cwd, 'a.out'), []);
  });
  expect(printed).toBe(`${text}|-9223372036854775808 18446744073709551615 10000000000 255 -1 1 2`);
});
