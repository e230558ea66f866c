import type { BuiltKernel } from '@ea/core/toolchain';

/** The lengths that the tables give, and their names: one is all overhead, and one all kernel. */
export const LENGTHS: ReadonlyMap<number, string> = new Map([
  [16, '16'],
  [2 ** 20, '1M'],
]);

/**
 * What `suites/<name>/suite.ts` exports as `measure`. It runs ours and the peers in interleaved
 * rounds on one library, and throws if their results disagree.
 */
export type Suite = (context: Context) => Promise<Findings>;

export interface Context {
  /** The suite's own folder. */
  readonly sources: string;
  /** An empty folder, removed afterwards. */
  readonly scratch: string;
  /** The manual's folder, for a chart. */
  readonly docs: string;
  /** `kernels.ea`, and the module `kernels` that was compiled from it. */
  readonly kernels: BuiltKernel & { readonly source: string };
}

export interface Findings {
  /** The compilers and libraries that took part, each with its version. */
  readonly versions?: readonly string[];
  readonly measurements: readonly Measurement[];
  /** Peaks of memory, under tasks of their own. A target may compare them by ratio. */
  readonly memory?: readonly {
    readonly task: string;
    readonly subject: string;
    readonly bytes: number;
  }[];
  readonly targets: readonly Target[];
}

/** The time of one call. Of several with the same task and subject, the least counts. */
export interface Measurement {
  /** What was done: `dot, 16 elements`. */
  readonly task: string;
  /** What did it: `native`, `nanobind`. */
  readonly subject: string;
  readonly nanoseconds: number;
}

/** How the subject must compare with a peer at the same task. */
export interface Target {
  readonly task: string;
  readonly subject: string;
  readonly peer: string;
  /** A ratio to the peer's time, or nanoseconds over it. */
  readonly atMost: { readonly times: number } | { readonly over: number };
}
