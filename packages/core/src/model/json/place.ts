import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import type { Fault, Path } from '../build/fault';
import { placeIn, type Diagnostic, type TextFile } from '../diagnostic';
import { SEE_LIMITS } from '../limits';

/** Returns the function that gives a fault its path, and its line and column, in a JSON file. */
export function placeFaultsIn(file: TextFile): (fault: Fault) => Diagnostic {
  const place = placeIn(file);
  let root: Node | undefined;
  return (fault) => {
    const { path, within, excess } = fault;
    if (path.length === 0) return place(fault);

    const complaint = { ...fault, message: `${formatPath(path)}: ${fault.message}` };
    // Finding a position in a huge file would take longer than all the rest.
    if (excess) return place({ ...complaint, ...SEE_LIMITS });
    root ??= parseTree(file.text);
    if (!root) return place(complaint);

    const node = nearestNode(root, path);
    // Offsets in a string only match the file's where nothing in it is escaped.
    const plain = typeof node.value === 'string' && node.value.length + 2 === node.length;
    const { start, end } = within && plain ? within : { start: -1, end: node.length - 1 };
    return place(complaint, { start: node.offset + 1 + start, end: node.offset + 1 + end });
  };
}

function nearestNode(root: Node, path: Path): Node {
  return findNodeAtLocation(root, [...path]) ?? nearestNode(root, path.slice(0, -1));
}

function formatPath(path: Path): string {
  const text = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  return text.replace(/^\./, '');
}
