import { localsOf, Namer, wrappersOf, type CallPlan, type Form, type ModulePlan } from '@ea/core';
import { isReserved } from './syntax';

export interface FormNames {
  readonly name: string;
  /** Its parameters and locals. */
  readonly scope: Namer;
  /** The local that holds what the C function returns. */
  readonly returned: string;
  /** The local that holds a twin's record. */
  readonly record: string;
  /** The local that holds the order of the arrays' axes in memory. */
  readonly order: string;
  /** The locals that hold a call's stack, the array of what its rows return, and a faulty row. */
  readonly stack: string;
  readonly returns: string;
  readonly row: string;
  /** By array: the local that holds what the kernel writes in its place. */
  readonly standIns: ReadonlyMap<string, string>;
  /** The extra parameter and locals of a `_parallel` form. */
  readonly split?: Readonly<Record<'threads' | 'cuts' | 'parts' | 'records', string>>;
}

/** The form that is called `<name>_parallel`, if there is one. */
export function parallelFormOf({ parallel, threaded }: CallPlan): Form | undefined {
  return parallel?.form ?? threaded;
}

/** The public identifiers of a Python module, all settled before any text is printed. */
export class Names {
  /** The namespace of raw functions. It is `ffi` unless an export is. */
  readonly ffi: string;
  private readonly top: Namer;
  private readonly structs: ReadonlyMap<string, string>;
  private readonly forms = new Map<Form, FormNames>();
  private readonly locals = new Set<string>();

  constructor(private readonly plan: ModulePlan) {
    const exports = new Set(plan.exports.map(({ name }) => name));
    const structs = plan.structs.map(({ name }) => name);
    this.top = new Namer(
      [...exports, ...structs],
      (name) => isReserved(name) || name === 'BACKEND',
    );
    // Eä keeps functions and structs apart; Python does not.
    this.structs = new Map(
      structs.map((name) => [name, exports.has(name) ? this.top.fresh(name) : this.top.of(name)]),
    );

    for (const exported of plan.exports) {
      if (exported.kind !== 'call') continue;
      const parallel = parallelFormOf(exported);
      for (const form of [...wrappersOf(exported), ...(parallel ? [parallel] : [])]) {
        const name =
          form === exported.allocating ? this.top.of(form.name) : this.top.fresh(form.name);
        const params = form.params.map((param) => param.name);
        const scope = new Namer(params, isReserved);
        for (const each of [...params, ...localsOf(form.steps)]) this.locals.add(scope.of(each));
        const own = (hint: string): string => {
          const local = scope.fresh(hint);
          this.locals.add(local);
          return local;
        };
        const split =
          form === parallel
            ? {
                threads: own('threads'),
                cuts: own('cuts'),
                parts: own('parts'),
                records: own('records'),
              }
            : undefined;
        this.forms.set(form, {
          name,
          scope,
          returned: own('returned'),
          record: own('record'),
          order: exported.elementwise ? own('order') : '',
          stack: form.stack ? own('stack') : '',
          returns: form.stack ? own('returns') : '',
          row: form.stack ? own('row') : '',
          standIns: new Map(
            form.strided?.flatMap((each) =>
              each.written ? [[each.name, own(`${scope.of(each.name)}_lines`)]] : [],
            ),
          ),
          split,
        });
      }
    }
    this.ffi = this.top.fresh('ffi');
  }

  export(name: string): string {
    return this.top.of(name);
  }

  struct(name: string): string {
    return this.structs.get(name) ?? name;
  }

  form(form: Form): FormNames {
    const found = this.forms.get(form);
    if (!found) throw new Error(`${form.name} is not a form of ${this.plan.name}`);
    return found;
  }

  /** Whether some function has a parameter or a local that hides this global. */
  isHidden(identifier: string): boolean {
    return this.locals.has(identifier);
  }

  /** What the module offers. */
  public(): string[] {
    const functions = Array.from(this.forms.values(), ({ name }) => name);
    return ['BACKEND', ...this.structs.values(), ...functions, this.ffi];
  }

  /** Every identifier that the generated code's own must keep clear of. */
  visible(): string[] {
    return [...this.public(), ...this.locals];
  }
}

/** The name to import a module by: `import lambda` is a syntax error. */
export function importName(module: string): string {
  return new Namer([module], isReserved).of(module);
}

export function moduleFileName(module: string): string {
  return `${importName(module)}.py`;
}
