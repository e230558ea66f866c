import { C_LAYOUT, cString, planModule, render, type GeneratedFile, type Module } from '@ea/core';
import { headerFileName, Names } from './names';
import { fill } from './support';

/** A program that includes each module's header and loads its library. */
export function printLoadCheck(modules: readonly Module[]): string {
  const loads = modules.map((module) => new Names(planModule(module)).load);
  const values = {
    INCLUDES: modules.map(({ name }) => `#include ${cString(headerFileName(name))}`),
    LOADS: loads.map((load) => `if (${load}(NULL, &error) != EA_OK) return report(&error);`),
  };
  return render(fill('starter/tests/bindings_test.c', values), C_LAYOUT);
}

/** The sources of a new consumer. No module's header has a hyphen, so its own hides none. */
export function starterSources(
  modules: readonly Module[],
  starter: Module | undefined,
): GeneratedFile[] {
  const load = { path: 'tests/bindings_test.c', text: printLoadCheck(modules) };
  if (!starter) return [load];
  const values = {
    HEADER: cString(headerFileName(starter.name)),
    SCALE: `ea_${starter.name}_scale`,
  };
  const paths = ['include/doubled-values.h', 'src/doubled.c', 'tests/doubled_test.c'];
  return [
    load,
    ...paths.map((path) => ({ path, text: render(fill(`starter/${path}`, values), C_LAYOUT) })),
  ];
}
