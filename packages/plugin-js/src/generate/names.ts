// Each name of the generated code's own has a `$`, which no name in Eä can.
import { Namer, wrappersOf, type Form, type ModulePlan, type StructLayout } from '@ea/core';

const words = (text: string): string[] => text.split(/\s+/);

const KEYWORDS =
  words(`arguments await break case catch class const continue debugger default delete
  do else enum eval export extends false finally for function if implements import in instanceof
  interface let new null package private protected public return static super switch this throw true
  try typeof undefined var void while with yield`);

/** What a wrapper's body refers to. */
const IN_FUNCTIONS = new Set([...KEYWORDS, 'BigInt', 'Number', 'RangeError']);

const IN_MODULES = new Set([
  ...IN_FUNCTIONS,
  // What the support code and the declarations refer to.
  ...words(`Array ArrayBuffer ArrayBufferLike BigInt64Array BigUint64Array DataView Error
    Float32Array Float64Array Function Infinity Int8Array Int16Array Int32Array Iterable
    IterableIterator JSON Map Math NaN Object PropertyKey Readonly Record Set String Symbol
    TextDecoder TypeError Uint8Array Uint8ClampedArray Uint16Array Uint32Array WeakMap WeakSet
    WebAssembly atob console globalThis`),
  // TypeScript's types and operators, and what CommonJS gives a module.
  ...words(`any asserts bigint boolean infer keyof never number object readonly string symbol unique
    unknown exports module require __proto__ __esModule`),
  // `import()` would call it, and wait for ever.
  'then',
]);

export function camelCase(name: string): string {
  return name.replace(/(?<=[A-Za-z\d])_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
}

/** The identifiers of one scope, in camel case. Those that were so already are settled first. */
export class Scope {
  private readonly namer: Namer;

  constructor(userNames: readonly string[], reserved: ReadonlySet<string> = IN_FUNCTIONS) {
    const plain = userNames.filter((name) => camelCase(name) === name);
    this.namer = new Namer(plain, (name) => reserved.has(name));
    for (const name of plain) this.identifiers.set(name, this.namer.of(name));
    for (const name of userNames) this.of(name);
  }

  private readonly identifiers = new Map<string, string>();

  of(name: string): string {
    const identifier = this.identifiers.get(name) ?? this.fresh(name);
    this.identifiers.set(name, identifier);
    return identifier;
  }

  fresh(hint: string): string {
    return this.namer.fresh(camelCase(hint));
  }
}

export function moduleScope(userNames: readonly string[]): Scope {
  return new Scope(userNames, IN_MODULES);
}

export const MEMORY_FUNCTIONS = ['alloc', 'free', 'release'] as const;

/** What a module exports. */
export class Names {
  readonly own: Readonly<Record<(typeof MEMORY_FUNCTIONS)[number] | 'backend', string>>;
  private readonly scope: Scope;
  private readonly forms = new Map<Form, string>();
  private readonly classes = new Map<string, string>();

  constructor({ exports, structs }: ModulePlan) {
    const calls = exports.filter((each) => each.kind === 'call');
    const scope = (this.scope = moduleScope([...calls, ...structs].map(({ name }) => name)));
    for (const exported of calls) {
      for (const form of wrappersOf(exported)) {
        const isMain = form === exported.allocating;
        this.forms.set(form, isMain ? scope.of(exported.name) : scope.fresh(form.name));
      }
    }
    for (const { name } of structs) this.classes.set(name, scope.fresh(`${name}Array`));
    this.own = {
      alloc: scope.fresh('alloc'),
      free: scope.fresh('free'),
      release: scope.fresh('release'),
      backend: scope.fresh('BACKEND'),
    };
  }

  form(form: Form): string {
    return this.forms.get(form) ?? form.name;
  }

  /** The type of one struct. */
  struct(name: string): string {
    return this.scope.of(name);
  }

  /** The class of its arrays. */
  structArray(name: string): string {
    return this.classes.get(name) ?? name;
  }
}

/** The properties that stand for a struct's fields. */
export function fieldNames({ fields }: StructLayout): Scope {
  return new Scope(
    fields.map(({ name }) => name),
    new Set(['__proto__']),
  );
}
