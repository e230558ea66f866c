// A `stream_store` goes past the caches only from an address that is aligned for the whole vector.
// Compiler 1.15 takes that for granted, and crashes without it; 1.10 never does, and stores each lane
// by itself. Here the address is tested.
import {
  mapFunctions,
  mapInstructions,
  NAME,
  parseModule,
  unrecognised,
  type IrModule,
} from './module';

const OF_VECTOR = /^<.*!nontemporal /;
const STORE = new RegExp(
  `^(<(\\d+) x (\\w+)>) (.+), ptr (%${NAME}), align \\d+, (!nontemporal !\\d+)$`,
);
const FLOAT_BITS: Partial<Record<string, number>> = { half: 16, float: 32, double: 64 };

export function alignStreams(given: IrModule): IrModule {
  const helpers = new Map<string, string>();
  const module = mapFunctions(given, (each) =>
    mapInstructions(each, (store) => {
      if (store.opcode !== 'store' || !OF_VECTOR.test(store.operands)) return store;
      const [, type = '', lanes, element = '', value, pointer, hint = ''] =
        STORE.exec(store.operands) ?? [];
      const bytes = (Number(lanes) * (FLOAT_BITS[element] ?? Number(element.slice(1)))) / 8;
      if (!Number.isInteger(Math.log2(bytes))) throw unrecognised(store);
      const name = `stream.${lanes}.${element}`;
      helpers.set(name, printHelper(name, type, bytes, hint));
      return { opcode: 'call', operands: `void @${name}(${type} ${value}, ptr ${pointer})` };
    }),
  );
  const { functions } = parseModule([...helpers.values()].join('\n'));
  return { ...module, functions: [...module.functions, ...functions] };
}

/** The second store is volatile, or the optimiser would merge the two into a plain one. */
function printHelper(name: string, type: string, bytes: number, hint: string): string {
  return `define private void @${name}(${type} %value, ptr %at) {
entry:
  %address = ptrtoint ptr %at to i64
  %offset = and i64 %address, ${bytes - 1}
  %aligned = icmp eq i64 %offset, 0
  br i1 %aligned, label %stream, label %plain
stream:
  store ${type} %value, ptr %at, align ${bytes}, ${hint}
  ret void
plain:
  store volatile ${type} %value, ptr %at, align 1
  ret void
}`;
}
