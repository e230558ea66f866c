import { expect, it } from 'vitest';
import { setupSteps } from './steps';

it.each([
  ['package-lock.json', 'npm ci'],
  ['pnpm-lock.yaml', 'pnpm install --frozen-lockfile'],
  ['yarn.lock', 'yarn install --frozen-lockfile'],
])('installs from %s', (file, command) => {
  const { plain } = setupSteps({ exists: (path) => path === file }, 'main');
  expect(plain.at(-1).run).toContain(command);
  expect(plain.at(-2).with.key).toContain(`hashFiles('${file}')`);
});
