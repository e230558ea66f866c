import {
  cComment,
  cRawType,
  docLines,
  indented,
  wrap,
  type Code,
  type ElementType,
  type ExportPlan,
  type GenerateOptions,
  type ModulePlan,
  type Signature,
} from '@ea/core';
import { printLinked, printLoader } from './loading';
import type { Names } from './names';
import { LAYOUT, packed } from './syntax';
import { elementType, rawResultType } from './types';

/** The struct of raw functions, and the functions that fill it, once. */
export function printFfi(plan: ModulePlan, names: Names, options: GenerateOptions): Code {
  const twins = plan.exports.flatMap((each) =>
    each.kind === 'call' && each.twin ? { member: names.twin(each.name), ...each.twin } : [],
  );
  const members = [
    ...plan.exports.map(({ name, signature }) => ({
      member: names.export(name),
      symbol: name,
      signature,
    })),
    ...twins,
  ];
  const declare = (declarator: string, signature: Signature): Code =>
    printDeclaration(declarator, signature, names);
  return [
    cComment(['The C functions, which check nothing.']),
    `struct ${names.table} {`,
    indented(
      plan.exports.map((exported) => printExport(exported, names)),
      twins.length > 0 &&
        "// The wrappers' own: the same kernels, with guards on what is not proven.",
      twins.map(({ member, signature }) => declare(`(*${member})`, signature)),
    ),
    '};',
    '',
    options.link === 'static'
      ? printLinked(plan, names, members, declare)
      : printLoader(plan, names, members, options),
  ];
}

function printExport(exported: ExportPlan, names: Names): Code {
  const { returns } = exported.signature;
  const isBool = returns?.kind === 'primitive' && returns.name === 'bool';
  const notes =
    exported.kind === 'raw'
      ? [...docLines(exported.doc), ...wrap(exported.reason, LAYOUT.width - 12)]
      : [];
  return [
    cComment(isBool ? [...notes, 'The result is a `bool` in its lowest bit.'] : notes),
    printDeclaration(`(*${names.export(exported.name)})`, exported.signature, names),
  ];
}

function printDeclaration(declarator: string, signature: Signature, names: Names): Code {
  const spell = (element: ElementType): string => elementType(element, names);
  const { params, returns } = signature;
  const scope = names.scope(params);
  const result = returns?.kind === 'pointer' ? cRawType(returns, spell) : rawResultType(signature);
  return packed(
    `${result} ${declarator}(`,
    params.map(({ name, type }) => `${cRawType(type, spell)} ${scope.of(name)}`),
    ');',
  );
}
