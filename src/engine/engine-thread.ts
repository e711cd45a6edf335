// The Worker that the server runs in, seen from outside: a queue of requests, and the limits on time.
import { Worker } from 'node:worker_threads';
import { EngineStopped } from './engine';
import type { Limits } from './limits';
import type { Answer, Setup } from './worker/messages';

/** Time is counted in ticks, so that none passes while this thread is too busy to hear an answer, or the machine sleeps. */
const ticksPerSecond = 10;

interface Waiting {
  resolve(response: Buffer): void;
  reject(stop: EngineStopped): void;
}

export class EngineThread {
  private readonly worker: Worker;
  private readonly waiting: Waiting[] = [];
  private readonly clock = setInterval(() => this.tick(), 1000 / ticksPerSecond).unref();
  private statementTicks = 0;
  private totalTicks = 0;
  private isStarted = false;
  private stopped?: EngineStopped;

  constructor(
    script: string,
    private readonly limits: Limits,
  ) {
    this.worker = new Worker(script, {
      eval: true,
      env: {},
      execArgv: [],
      // Kept from this process's own, and never read.
      stdout: true,
      stderr: true,
      // PostgreSQL measures only C's stack, and must run out of that one first.
      resourceLimits: { stackSizeMb: 64, maxOldGenerationSizeMb: 512 },
    });
    this.worker.on('message', (answer: Answer) => this.receive(answer));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      const reason = error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'memory' : 'crash';
      void this.stop(new EngineStopped(`The embedded PostgreSQL stopped: ${error.message}.`, reason));
    });
    this.worker.on('exit', () => void this.stop(new EngineStopped('The embedded PostgreSQL stopped.', 'crash')));
    this.worker.unref();
  }

  async start(setup: Setup): Promise<void> {
    const buffers = [setup.wasm, ...setup.payload.packed].map(({ buffer }) => buffer as ArrayBuffer);
    this.worker.postMessage(setup, buffers);
    await this.nextAnswer();
    this.isStarted = true;
  }

  /** Need not wait for earlier requests: they are answered in order. */
  send(request: Uint8Array): Promise<Buffer> {
    if (this.stopped) return Promise.reject(this.stopped);
    const bytes = new Uint8Array(request);
    this.worker.postMessage(bytes, [bytes.buffer]);
    return this.nextAnswer();
  }

  async stop(why: EngineStopped): Promise<void> {
    this.stopped ??= why;
    clearInterval(this.clock);
    for (const { reject } of this.waiting.splice(0)) reject(this.stopped);
    await this.worker.terminate();
  }

  private nextAnswer(): Promise<Buffer> {
    this.worker.ref();
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  private receive(answer: Answer): void {
    if (this.stopped) return;
    if ('reason' in answer) {
      void this.stop(new EngineStopped(answer.message, answer.reason));
      return;
    }
    this.statementTicks = 0;
    this.waiting.shift()?.resolve(Buffer.from(answer.buffer));
    // An idle engine does not keep the process alive, even if nobody closes it.
    if (this.waiting.length === 0) this.worker.unref();
  }

  private tick(): void {
    if (!this.isStarted || this.waiting.length === 0) return;
    const { statementSeconds, totalSeconds } = this.limits;
    if (++this.statementTicks > statementSeconds * ticksPerSecond)
      void this.stop(
        new EngineStopped(`The embedded PostgreSQL took over ${statementSeconds} s for one statement.`, 'time'),
      );
    else if (++this.totalTicks > totalSeconds * ticksPerSecond)
      void this.stop(new EngineStopped(`The embedded PostgreSQL took over ${totalSeconds} s in all.`, 'time'));
  }
}
