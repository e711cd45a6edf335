#!/usr/bin/env node
import { runCommandLine } from './cli/main';
import { tuneForFewRequests } from './cli/v8-flags';

// The hook and the command line also run inside workflows, so the runner's variables alone do not make this the Action.
async function main(args: string[]): Promise<void> {
  if (args.length === 0 && process.env.INPUT_MODE !== undefined) {
    const { runAction } = await import('./action/main');
    // Not before: once a flag has changed, Node compiles its own modules afresh.
    tuneForFewRequests();
    await runAction();
  } else {
    await runCommandLine(args);
  }
}

void main(process.argv.slice(2));
