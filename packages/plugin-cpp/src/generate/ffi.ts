import {
  cComment,
  cRawNotes,
  cRawType,
  indented,
  rawFunctionsOf,
  type Code,
  type ElementType,
  type GenerateOptions,
  type ModulePlan,
  type RawFunction,
  type Signature,
} from '@ea/core';
import { printLinked, printLoader, type Member } from './loading';
import type { Names } from './names';
import { packed } from './syntax';
import { elementType, rawResultType } from './types';

function membersOf(plan: ModulePlan, names: Names): (RawFunction & Member)[] {
  return rawFunctionsOf(plan).map((each) => {
    const { name } = each.exported;
    return { ...each, member: each.isTwin ? names.twin(name) : names.export(name) };
  });
}

/** The struct of raw functions. */
export function printTable(plan: ModulePlan, names: Names): Code {
  const members = membersOf(plan, names);
  const twins = members.filter(({ isTwin }) => isTwin);
  const declare = (declarator: string, signature: Signature): Code =>
    printDeclaration(declarator, signature, names);
  return [
    cComment(['The C functions, which check nothing.']),
    `struct ${names.table} {`,
    indented(
      members.map(
        (each) =>
          !each.isTwin && [cComment(cRawNotes(each)), declare(`(*${each.member})`, each.signature)],
      ),
      twins.length > 0 &&
        "// The wrappers' own: the same kernels, with guards on what is not proven.",
      twins.map(({ member, signature }) => declare(`(*${member})`, signature)),
    ),
    '};',
  ];
}

/** The functions that fill it, once. */
export function printLoading(plan: ModulePlan, names: Names, options: GenerateOptions): Code {
  const members = membersOf(plan, names);
  return options.link === 'static'
    ? printLinked(plan, names, members, (name, signature) =>
        printDeclaration(name, signature, names),
      )
    : printLoader(plan, names, members, options);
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
