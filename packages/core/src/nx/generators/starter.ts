import { failure, quote } from '../../model/diagnostic';
import { IDENTIFIER, isReservedInEa, OWN_SYMBOL_PREFIX } from '../../model/names';

/** A kernel to start from. Its vectors are 128 bits wide, so it compiles for every CPU. */
export function starterKernel(name: string): string {
  if (!IDENTIFIER.test(name) || isReservedInEa(name) || name.startsWith(OWN_SYMBOL_PREFIX)) {
    throw failure(`${quote(name)} cannot be the name of a kernel`, {
      hint: 'use letters, digits and `_`, with no digit first, and no keyword or type of Eä',
    });
  }
  return `// Multiplies every element by \`factor\`.
export kernel ${name}(x: *f32, factor: f32, out result: *mut f32 [cap: n])
    over i in n step 4
    tail scalar {
        result[i] = x[i] * factor
    }
{
    let lanes: f32x4 = load(x, i)
    let factors: f32x4 = splat(factor)
    store(result, i, lanes .* factors)
}
`;
}
