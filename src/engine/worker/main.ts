// The Worker's entry: starts the server, and answers requests until it is ended.
import { setFlagsFromString } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { EngineStopped } from '../engine';
import type { Answer, Setup } from './messages';
import { Server } from './server';

// V8's optimising compiler would double the time and the memory of a run. The check of the version is there because V8
// prints a complaint about a flag that it does not know.
if (Number.parseInt(process.versions.node, 10) <= 26)
  setFlagsFromString('--liftoff-only --no-wasm-dynamic-tiering --no-wasm-tier-up --wasm-lazy-validation');

// The server cannot run JavaScript. Should it ever find a way, these are not lying about.
for (const name of ['require', 'module', 'process', 'fetch', 'WebSocket']) Reflect.deleteProperty(globalThis, name);

let server: Server | undefined;

function start(setup: Setup): Uint8Array {
  server = new Server(setup);
  return new Uint8Array();
}

function stopOf(thrown: unknown): Answer {
  if (thrown instanceof EngineStopped) return { message: thrown.message, reason: thrown.reason };
  const cause = thrown instanceof Error ? thrown.message : String(thrown);
  if (cause.includes('call stack size'))
    return { message: 'The statement is nested too deeply for the embedded PostgreSQL.', reason: 'memory' };
  return { message: `The embedded PostgreSQL stopped: ${cause}.`, reason: 'crash' };
}

function answer(work: () => Uint8Array): void {
  try {
    // A copy, since a small Buffer is a view of a pool, all of which would be sent.
    const bytes = new Uint8Array(work());
    parentPort?.postMessage(bytes, [bytes.buffer]);
  } catch (thrown) {
    server = undefined;
    parentPort?.postMessage(stopOf(thrown));
  }
}

parentPort?.on('message', (message: Setup | Uint8Array) => {
  const running = server;
  if ('payload' in message) answer(() => start(message));
  else if (running) answer(() => running.exchange(message));
});
