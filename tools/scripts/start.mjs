// Binds the example kernels and calls them from each language that has a file in demos/.
import { existsSync } from 'node:fs';
import { checkPrerequisites, install } from './prepare.mjs';
import { bin, LANGUAGES, step } from './steps.mjs';

checkPrerequisites();
install();

const demos = LANGUAGES.map((language) => ({
  target: `bind-${language}`,
  url: new URL(`demos/${language}.mjs`, import.meta.url),
})).filter(({ url }) => existsSync(url));

const args = ['run-many', '-p', 'kernels', '--output-style=stream', '-t'];
if (step('Compiling and binding', bin('nx'), [...args, ...demos.map(({ target }) => target)])) {
  for (const { url } of demos) {
    const { demo } = /** @type {{ demo: () => Promise<void> }} */ (await import(url.href));
    await demo();
  }
}
