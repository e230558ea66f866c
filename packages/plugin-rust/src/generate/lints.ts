import { wrappersOf, type Code, type ModulePlan, type Step } from '@ea/core';
import { call } from './syntax';

const OF_SIGNATURES = [
  'nonstandard_style',
  'clippy::disallowed_names',
  'clippy::doc_markdown',
  'clippy::duplicate_underscore_argument',
  'clippy::fn_params_excessive_bools',
  'clippy::just_underscores_and_digits',
  'clippy::many_single_char_names',
  'clippy::pub_underscore_fields',
  'clippy::similar_names',
  'clippy::struct_excessive_bools',
  'clippy::struct_field_names',
  'clippy::too_many_arguments',
  'clippy::too_many_lines',
  'clippy::type_complexity',
  'clippy::upper_case_acronyms',
  'clippy::used_underscore_binding',
  'clippy::used_underscore_items',
];

const OF_CASTS = [
  'clippy::cast_possible_truncation',
  'clippy::cast_possible_wrap',
  'clippy::cast_sign_loss',
];

const OF_FORMULAS = [
  'absurd_extreme_comparisons',
  'bool_to_int_with_if',
  'comparison_chain',
  'eq_op',
  'erasing_op',
  'identity_op',
  'if_not_else',
  'if_same_then_else',
  'int_plus_one',
  'manual_abs_diff',
  'manual_clamp',
  'manual_range_contains',
  'min_max',
  'modulo_one',
  'neg_multiply',
].map((lint) => `clippy::${lint}`);

/** Turns off the lints that would only find fault with what the kernel's author chose. */
export function printAllowances({ exports }: ModulePlan): Code {
  const steps = exports
    .flatMap((exported) => (exported.kind === 'call' ? wrappersOf(exported) : []))
    .flatMap((form) => form.steps);
  return [
    '// A program need not call every kernel.',
    '#![allow(dead_code)]',
    "// The names, comments and signatures are the kernels' own.",
    allow(OF_SIGNATURES),
    steps.some(hasFormula) && ['// So are the formulas of the sizes.', allow(OF_FORMULAS)],
    '// A number is cast only where it is known to fit.',
    allow(OF_CASTS),
  ];
}

function allow(lints: readonly string[]): Code {
  return call('#![allow(', lints, ')]');
}

/** Whether the step does more than take a length, or compare names and numbers. */
function hasFormula(step: Step): boolean {
  if (step.kind === 'define') return step.value.kind !== 'leaf';
  if (step.kind === 'call') return step.twin?.when !== undefined;
  if (step.kind !== 'check') return step.kind === 'checked';
  const isRange =
    step.refuseIf.length > 1 && step.refuseIf.every(({ right }) => right.kind === 'integer');
  return (
    isRange ||
    step.refuseIf.some(
      ({ left, right }) => left.kind !== 'leaf' || !['leaf', 'integer'].includes(right.kind),
    )
  );
}
