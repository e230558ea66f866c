// The command behind our runtime inputs: Nx hashes what it prints.
import { randomUUID } from 'node:crypto';
import { probe } from './facts';
import type { ProbeRequest } from './request';

try {
  console.log(probe(process.argv.slice(2) as readonly string[] as ProbeRequest));
} catch (error) {
  // Nx ignores a failure here. A hash that matches nothing makes the task run and name the cause.
  console.log(`unknown (${String(error)}) ${randomUUID()}`);
}
