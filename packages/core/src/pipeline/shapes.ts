import { survey } from '../analysis/layout';
import type { Program } from '../body/program';
import { quote, type Finding } from '../model/diagnostic';
import { formatExpr, type Export } from '../model/module';
import { formatShape } from '../model/shapes';

/** A warning for each shape whose axes the body takes in another order. Their product cannot show that. */
export function checkAxisOrder(program: Program, exported: Export): Finding[] {
  const shaped = exported.params.filter(({ shape = [] }) => shape.length > 1);
  if (shaped.length === 0) return [];
  const { layoutOf } = survey(program, exported, new Set());
  return shaped.flatMap(({ name, shape = [] }): Finding[] => {
    const found = layoutOf(name, new Set())?.axes.map(({ length }) => length) ?? [];
    const [declared, indexed] = [shape.map(formatExpr), found.map(formatExpr)];
    const isPermuted =
      declared.join() !== indexed.join() &&
      declared.toSorted().join() === indexed.toSorted().join();
    if (!isPermuted) return [];
    return [
      {
        severity: 'warning',
        message: `${quote(name)} in ${quote(exported.name)} has the shape ${formatShape(shape)}, but the body indexes it as ${formatShape(found)}`,
        hint: `the last axis is the one whose elements lie side by side: \`// @shape ${name}: ${indexed.join(', ')}\``,
        see: 'shapes.md#shape',
        export: exported.name,
        param: name,
      },
    ];
  });
}
