import type { Loop, Statement, Term } from '../body/syntax';
import { mayTrap } from '../body/operations';
import { termsIn } from '../body/traverse';
import { RECORD } from '../model/twins';
import { I32, type Frame } from './frame';
import { passesToPeel } from './twin/peeling';
import { shortcutFor } from './twin/ranges';
import { Terms } from './terms';

const UNROLLED = 4;

/** Adds a body's statements to a frame, with their guards. */
export class Statements {
  private readonly terms: Terms;

  constructor(
    private readonly frame: Frame,
    /** Whether an access, a division, a lane or a shift is known to be safe. */
    private readonly isSafe: (site: Term) => boolean,
  ) {
    this.terms = new Terms(frame, isSafe);
  }

  add(statements: readonly Statement[]): void {
    for (const statement of statements) this.addOne(statement);
  }

  private addOne(statement: Statement): void {
    const { frame, terms } = this;
    switch (statement.kind) {
      case 'let':
      case 'assign': {
        const { slot, value } = statement;
        frame.assign(frame.variable(slot), terms.value(value));
        return;
      }
      case 'store':
        terms.write(statement.target, statement.value);
        return;
      case 'evaluate': {
        const { value } = statement;
        const { text } = terms.value(value);
        // A store, a `prefetch` or a `println`. All else that has an effect is a line already.
        if (value.kind === 'call' && value.intrinsic && !value.type) frame.add(text);
        return;
      }
      case 'return': {
        const value = statement.value && terms.value(statement.value);
        if (value?.array && frame.file.guarded)
          frame.add(`record[${RECORD.array}] = to_i64(${value.array})`);
        frame.add(value ? `return ${value.text}` : 'return');
        return;
      }
      case 'if': {
        const { condition, then, otherwise } = statement;
        frame.add(`if ${terms.value(condition).text} {`);
        // With a second line in a branch, the compiler evaluates only the one that is taken.
        const divides = otherwise.length === 1 && termsIn([...then, ...otherwise]).some(mayTrap);
        if (divides && frame.file.program.dialect.speculates)
          frame.hold(I32, { text: '0' }, 'apart');
        this.add(then);
        if (otherwise.length > 0) frame.add('} else {');
        this.add(otherwise);
        frame.add('}');
        return;
      }
      case 'while':
        this.addLoop(statement);
        return;
    }
  }

  private addLoop(loop: Loop): void {
    const { frame, isSafe } = this;
    const shortcut = frame.file.guarded && shortcutFor(frame, loop, isSafe);
    if (!shortcut) {
      for (let pass = frame.file.guarded ? passesToPeel(loop) : 0; pass > 0; pass--) {
        this.addOne({ kind: 'if', condition: loop.condition, then: loop.body, otherwise: [] });
      }
      this.addPlainLoop(loop);
      return;
    }
    const { keep, test, quick, covered, rest, whole, unrolls } = shortcut;
    this.addOne(keep);
    const { condition, last } = test();
    frame.add(`if ${condition} {`);
    const inner = new Statements(frame, (site) => covered.has(site) || isSafe(site));
    if (unrolls) inner.addUnrolled(quick, last);
    inner.addPlainLoop(quick);
    frame.add(whole ? '} else {' : '}');
    this.addPlainLoop(rest);
    if (whole) frame.add('}');
  }

  /** Does as many of a loop's passes as make whole groups. `last` counts down. */
  private addUnrolled({ body }: Loop, last: string): void {
    const { frame } = this;
    const { lines } = frame.capture(() => this.add(body));
    frame.add(`while ${last} >= ${UNROLLED - 1} {`, `${last} = ${last} - ${UNROLLED}`);
    for (let pass = 0; pass < UNROLLED; pass++) frame.append(lines);
    frame.add('}');
  }

  /** Eä has no `break`, so the lines of the condition stand before the loop and at its end. */
  private addPlainLoop({ condition, body }: Loop): void {
    const { frame } = this;
    const { lines, result } = frame.capture(() => this.terms.value(condition));
    frame.append(lines);
    frame.add(`while ${result.text} {`);
    this.add(body);
    if (body.at(-1)?.kind !== 'return') frame.append(lines);
    frame.add('}');
  }
}
