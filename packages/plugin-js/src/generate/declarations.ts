// `<name>.d.mts`, which also holds all the documentation.
import {
  commaList,
  fillTemplate,
  functionSection,
  laidOut,
  moduleSummary,
  plainSignature,
  separated,
  wrappersOf,
  type CallPlan,
  type Code,
  type ElementType,
  type Form,
  type ModulePlan,
  type StructLayout,
} from '@ea/core';
import { fieldNames, type Names } from './names';
import { readOwnFile } from './support';
import { block, docComment, LAYOUT, paragraph, userDoc } from './syntax';
import { itemType, literalOf, paramType, resultType } from './types';
import { paramScope } from './values';

export function printDeclarations(plan: ModulePlan, names: Names): Code {
  const calls = plan.exports.filter((each) => each.kind === 'call');
  const listed = calls.flatMap(wrappersOf).map((form) => {
    const scope = paramScope(form);
    const spelling = { param: scope.of.bind(scope), struct: names.struct.bind(names) };
    return plainSignature(names.form(form), form, spelling);
  });
  const unbound = plan.exports.flatMap((each) =>
    each.kind === 'raw'
      ? paragraph(`\`${each.name}\` is left out, as its types cannot be checked.`)
      : [],
  );
  const { alloc, free, release, backend } = names.own;
  return separated([
    docComment(
      userDoc(plan.doc, moduleSummary(plan.name)),
      functionSection(listed, LAYOUT.width - 3),
      unbound,
      ['@module'],
    ),
    ...plan.structs.map((struct) => declareStruct(struct, names)),
    ...calls.flatMap((exported) =>
      wrappersOf(exported).map((form) => laidOut(declareFunction(exported, form, names), LAYOUT)),
    ),
    fillTemplate(
      readOwnFile('templates/memory.d.mts.template'),
      { ALLOC: alloc, FREE: free, RELEASE: release, BACKEND: backend },
      LAYOUT,
    ),
  ]);
}

function declareStruct(struct: StructLayout, names: Names): Code {
  const scope = fieldNames(struct);
  const type = names.struct(struct.name);
  const fields = struct.fields.map((field) => [
    docComment([`\`${field.type.name}\`, at byte ${field.offset}.${noteOn(field.type)}`]),
    `${scope.of(field.name)}: ${itemType(field.type, names)};`,
  ]);
  const values = { TYPE: type, CLASS: names.structArray(struct.name), SIZE: String(struct.size) };
  return separated([
    [
      docComment(userDoc(struct.doc, `The struct \`${struct.name}\`.`)),
      block(`export interface ${type}`, fields),
    ],
    fillTemplate(readOwnFile('templates/struct.d.mts.template'), values, LAYOUT),
  ]);
}

function declareFunction(exported: CallPlan, form: Form, names: Names): Code {
  const scope = paramScope(form);
  const hasDefault = form.params.map(
    (each) => each.kind === 'scalar' && each.default !== undefined,
  );
  const params = form.params.map((param, index) => {
    const [name, type] = [scope.of(param.name), paramType(param, names)];
    if (!hasDefault[index]) return `${name}: ${type}`;
    return hasDefault.includes(false, index) ? `${name}: ${type} | undefined` : `${name}?: ${type}`;
  });
  const types = form.results.map((result) => resultType(result, form.params, names));
  const labelled = form.results.map(
    (each, at) => `${each.kind === 'array' ? scope.of(each.name) : 'returned'}: ${types[at] ?? ''}`,
  );
  const returns = types.length > 1 ? `[${labelled.join(', ')}]` : (types[0] ?? 'void');
  return [
    document(exported, form, names),
    commaList(`export declare function ${names.form(form)}(`, params, `): ${returns};`),
  ];
}

function document(exported: CallPlan, form: Form, names: Names): Code {
  const scope = paramScope(form);
  const difference = form === exported.into ? "writes into the caller's arrays" : 'in place';
  const params = form.params.map((param) => {
    const head = `@param ${scope.of(param.name)}`;
    if (param.kind === 'array') return `${head} ${param.doc}${noteOn(param.element)}`;
    const given = literalOf(param);
    return `${head} \`${param.type}\`${given === undefined ? '' : `, by default ${given}`}.`;
  });
  const results = form.results.map((each) =>
    each.kind === 'array' ? `\`${scope.of(each.name)}\`: ${each.doc}` : "The kernel's own result.",
  );
  const refusals = [
    ...(form.params.length > 0 ? ['If a size is wrong, or a number is out of range.'] : []),
    ...exported.requires.map((condition) => `Unless \`${condition}\`.`),
    ...(exported.twin
      ? ['If the kernel goes outside an array, or divides by zero. It may have written by then.']
      : []),
  ];
  const tags = [
    ...params,
    ...(form.results.some(({ kind }) => kind === 'array') ? [`@returns ${results.join(' ')}`] : []),
    ...(refusals.length > 0 ? [`@throws {RangeError} ${refusals.join(' ')}`] : []),
  ];
  return docComment(
    userDoc(exported.doc, `Calls the kernel \`${exported.name}\`.`),
    form === exported.allocating
      ? []
      : [`Like {@link ${names.form(exported.allocating)}}, but ${difference}.`],
    exported.unguarded ? paragraph(exported.unguarded) : [],
    tags.flatMap(paragraph),
  );
}

function noteOn({ name }: ElementType): string {
  return name === 'f16' ? ' An `f16` is given as its 16 bits.' : '';
}
