import { parseType } from '../model/types';
import type { SourceReading } from '../source/read-source';
import type { ConstantSyntax } from '../source/syntax';
import { parseBody } from './parse-body';
import { Unprovable, type Body } from './syntax';
import type { Signature, Surroundings } from './typing';
import { primitive } from './vectors';

/** The functions of a file, and what they can name. */
export interface Program extends Surroundings {
  readonly constants: ReadonlyMap<string, ConstantSyntax>;
  /** Undefined if the file has no such function. Throws Unprovable if it cannot be read. */
  readonly body: (name: string) => Body | undefined;
}

/** By the declarations, which the copies of a reading share. */
const programs = new WeakMap<SourceReading['declarations'], Program>();

/** Each body is read once, when it is first asked for. */
export function programOf(reading: SourceReading): Program {
  const known = programs.get(reading.declarations);
  const program = known?.dialect === reading.dialect ? known : readProgram(reading);
  programs.set(reading.declarations, program);
  return program;
}

function readProgram({ declarations, module, dialect }: SourceReading): Program {
  const functions = declarations.filter((each) => each.kind === 'function');
  const syntaxOf = new Map(functions.map((each) => [each.name.text, each]));
  const constants = new Map(
    declarations.flatMap((each) =>
      each.kind === 'constant' ? [[each.name.text, each] as const] : [],
    ),
  );
  const signature = (name: string): Signature | undefined => {
    const syntax = syntaxOf.get(name);
    if (!syntax) return undefined;
    const params = syntax.params.flatMap(({ type }) => parseType(type.text) ?? []);
    if (syntax.loop) params.push(primitive('i32'));
    return { params, returns: syntax.returns && parseType(syntax.returns.text) };
  };
  const structs = new Map(module.structs.map((struct) => [struct.name, struct]));
  const file = { dialect, structs, signature };

  const bodies = new Map<string, Body | Unprovable | undefined>();
  const read = (name: string): Body | Unprovable | undefined => {
    const syntax = syntaxOf.get(name);
    try {
      return syntax && parseBody(syntax, constants, file);
    } catch (error) {
      if (error instanceof Unprovable) return error;
      throw error;
    }
  };
  return {
    ...file,
    constants,
    body: (name) => {
      if (!bodies.has(name)) bodies.set(name, read(name));
      const body = bodies.get(name);
      if (body instanceof Unprovable) throw body;
      return body;
    },
  };
}
