// What the loader must know of a module's WebAssembly, which is a side module in the sense of
// https://github.com/WebAssembly/tool-conventions/blob/main/DynamicLinking.md.
import { failure, indented, type Code } from '@ea/core';
import type { Context } from './context';

/** The object that support/wasm.mjs calls `Wasm`. */
export function printWasm(content: Uint8Array, { plan, helper }: Context): Code {
  const bytes = Buffer.from(content);
  const after = (text: string): number => {
    const at = bytes.indexOf(text, 0, 'latin1');
    if (at >= 0) return at + text.length;
    throw failure(`the WebAssembly of \`${plan.name}\` was not built by the \`ea\` command`, {
      hint: 'build it again, with `--platform=wasm`',
    });
  };
  const [, dataSize, , tableSize] = integersAt(bytes, after('\x08dylink.0\x01'), 4);
  return [
    'return {',
    indented(
      `memoryFlags: ${after('\x03env\x06memory\x02')},`,
      `dataSize: ${dataSize ?? 0},`,
      `tableSize: ${tableSize ?? 0},`,
      bytes.includes('\x03env\x06printf\x00') && `printf: ${helper('printf')},`,
      `base64: '${bytes.toString('base64')}',`,
    ),
    '};',
  ];
}

/** Unsigned, in LEB128. */
function integersAt(bytes: Uint8Array, start: number, count: number): number[] {
  let at = start;
  return Array.from({ length: count }, () => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = bytes[at++] ?? 0;
      value += (byte % 128) * scale;
      if (byte < 128) return value;
    }
  });
}
