import { quote, type Finding } from '../../model/diagnostic';
import { collapse, describeSource, inputsOf, type Collapses } from './collapse';
import type { Bindable } from './support';

/** A default must be on a parameter that the caller passes, with only defaults after it. */
export function checkDefaults(exported: Bindable, collapses: Collapses): Finding[] {
  const inputs = inputsOf(exported);
  const sources = collapse(exported, true);
  const lastRequired = inputs.findLastIndex(
    (param) => param.default === undefined && !collapses.has(param.name),
  );
  return inputs.flatMap((param, index): Finding[] => {
    if (param.default === undefined) return [];
    const refuse = (why: string, hint: string): Finding[] => {
      const message = `${quote(param.name)} cannot have a default: ${why}`;
      return [{ severity: 'error', message, hint, export: exported.name, param: param.name }];
    };
    const source = sources.get(param.name);
    if (source) return refuse(`it is ${describeSource(source)}`, 'remove the `@default`');
    if (index > lastRequired) return [];
    const required = quote(inputs[lastRequired]?.name ?? '');
    return refuse(`${required} comes after it and has none`, `move it after ${required}`);
  });
}
