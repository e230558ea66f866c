import { planFor, wrappersOf } from '@ea/core';
import { loadSource } from '@ea/core/toolchain';
import { language as python } from '@ea/plugin-python';
import { language as rust } from '@ea/plugin-rust';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FIXTURES } from './fixtures';

const modules = readdirSync(FIXTURES)
  .filter((file) => file.endsWith('.ea'))
  .map((file) => loadSource(join(FIXTURES, file)).module);

it.each([python, rust])(
  'names in $name no parameter that the caller never sees',
  ({ features }) => {
    const named = modules.flatMap((module) =>
      planFor(module, features).exports.flatMap((plan) =>
        (plan.kind === 'call' ? wrappersOf(plan) : []).flatMap((form) => {
          const all = [...form.params, ...form.results];
          const docs = all.map(({ doc = '' }) => doc).join(' ');
          // A shape that is shown gives its axes their names.
          const axes = features.includes('shapes') ? (docs.match(/Shape `[^`]*`/g) ?? []) : [];
          const seen = [...all.map(({ name }) => name), ...(axes.join().match(/\w+/g) ?? [])];
          const words =
            docs
              .match(/`[^`]*`/g)
              ?.join()
              .match(/\b\w+\b(?!\()/g) ?? [];
          const { params } = module.exports.find(({ name }) => name === plan.name);
          return params
            .filter(({ name }) => words.includes(name) && !seen.includes(name))
            .map(({ name }) => `${name} in ${form.name}: ${docs}`);
        }),
      ),
    );
    expect(named).toEqual([]);
  },
);
