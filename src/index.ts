#!/usr/bin/env node
import { runCommandLine } from './cli/main';

// The hook and the command line also run inside workflows, so the runner's variables alone do not make this the Action.
async function main(args: string[]): Promise<void> {
  if (args.length === 0 && process.env.INPUT_MODE !== undefined) {
    await (await import('./action/main')).runAction();
  } else {
    await runCommandLine(args);
  }
}

void main(process.argv.slice(2));
