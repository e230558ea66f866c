#!/usr/bin/env node
// npm links a command only if its file exists at install time, which is before the build.
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const entry = join(__dirname, '..', 'dist', 'cli', 'main.js');
if (existsSync(entry)) {
  require(entry)
    .main(process.argv.slice(2))
    .then((code) => (process.exitCode = code));
} else {
  console.error('error: @ea/core is not built\n  hint: run `npm run build` in its repository');
  process.exitCode = 1;
}
