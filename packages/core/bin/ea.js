#!/usr/bin/env node
// npm links a command only if its file exists at install time, which is before the build.
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const entry = join(__dirname, '..', 'dist', 'cli', 'start', 'main.js');
if (existsSync(entry)) {
  require(entry).start(require);
} else {
  console.error('error: @ea/core is not built\n  hint: run `npm run build` in its repository');
  process.exitCode = 1;
}
