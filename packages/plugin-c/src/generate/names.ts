import {
  cType,
  isReservedInCpp,
  isSystemHeader,
  Namer,
  wrappersOf,
  type ElementType,
  type Form,
  type ModulePlan,
} from '@ea/core';

/** The standard types in a wrapper, C's own macros in lower case, and what is ours. */
const RESERVED =
  /^(u?int(\d+|ptr)_t|size_t|complex|imaginary|noreturn|ea_error|ea_half|(eac|EA)_\w*[^_])$/;

/** On the include path, a `math.h` would hide the system's. */
export function headerFileName(module: string): string {
  return `${module}${isSystemHeader(module) ? '_' : ''}.h`;
}

/** The identifiers of a module's header. Like all our own, the first three give way to the user's. */
export class Names {
  readonly ffi: string;
  readonly table: string;
  readonly load: string;
  private readonly members: Namer;
  private readonly top: Namer;
  private readonly given = new Map<Form | string, string>();

  constructor(readonly module: ModulePlan) {
    const exports = module.exports.map(({ name }) => name);
    const prefixed = (name: string): string => `ea_${module.name}_${name}`;
    this.top = new Namer(exports.map(prefixed), () => false);
    for (const { name } of module.structs) this.given.set(name, this.top.fresh(prefixed(name)));
    for (const exported of module.exports) {
      const [own, ...derived] = exported.kind === 'call' ? wrappersOf(exported) : [];
      if (own) this.given.set(own, prefixed(own.name));
      for (const form of derived) this.given.set(form, this.top.fresh(prefixed(form.name)));
    }
    this.ffi = this.top.fresh(prefixed('ffi'));
    this.table = this.top.fresh(prefixed('Ffi'));
    this.load = this.top.fresh(prefixed('load'));
    this.members = this.scope(module.exports);
    for (const name of exports)
      this.given.set(`twin of ${name}`, this.members.fresh(`guarded_${name}`));
  }

  /** A wrapper, or a struct by its name. */
  of(item: Form | string): string {
    return this.given.get(item) ?? '';
  }

  /** The header's own copy of something in `support`. */
  helper(name: string): string {
    return `eac_${this.module.name}_${name}`;
  }

  /** An export or its twin, within the table. */
  member(name: string, isTwin: boolean): string {
    return isTwin ? this.of(`twin of ${name}`) : this.members.of(name);
  }

  readonly type = (element: ElementType): string => {
    if (element.kind === 'struct') return this.of(element.name);
    return element.name === 'f16' ? 'ea_half' : cType(element.name);
  };

  /** Parameters and locals, or fields. C++ reads the header too, so its keywords count. */
  scope(items: readonly { readonly name: string }[]): Namer {
    return new Namer(
      items.map(({ name }) => name),
      (name) => isReservedInCpp(name) || RESERVED.test(name) || this.top.has(name),
    );
  }
}
