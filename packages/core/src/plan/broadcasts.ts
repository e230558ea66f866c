// NumPy and PyTorch broadcast the arrays of an operation, where a kernel pairs their elements in order.
import { quote } from '../model/diagnostic';
import type { Broadcast, Form } from './plan';
import { giverOf } from './rules/collapse';
import type { Ruling } from './rules/ruling';

/**
 * The form, with the pairs of inputs that a caller may expect it to broadcast: one that gives a new
 * result its shape, and another of the same length. No one expects that of a sum, or of a buffer.
 */
export function withBroadcasts(form: Form, { exported, sizes, collapses }: Ruling): Form {
  const models = form.results.flatMap((each) => (each.kind === 'array' && each.shapeOf) || []);
  const broadcasts = [...sizes].flatMap(([array, size]): Broadcast[] => {
    const model = size.kind === 'match' ? giverOf(size.length, collapses) : undefined;
    if (model === undefined || model === array || !models.includes(model)) return [];
    const pair = exported.params.filter(({ name }) => name === model || name === array);
    if (pair.some((each) => each.kind === 'pointer' && each.shape)) return [];
    const [first = model, second = array] = pair.map(({ name }) => name);
    const message: Broadcast['message'] = [
      `${form.name}: ${quote(first)} has shape `,
      { kind: 'length', array: first, measure: 'shape' },
      ` and ${quote(second)} has `,
      { kind: 'length', array: second, measure: 'shape' },
      '; they are paired in order, not broadcast, so give both one shape',
    ];
    return [{ arrays: [first, second], message }];
  });
  return broadcasts.length > 0 ? { ...form, broadcasts } : form;
}
