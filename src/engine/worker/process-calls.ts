// The rest of what C expects of its host. The clock is made up, so that every run answers alike.
import type { HostFunction } from './errno';
import type { Memory } from './memory';

/** Thrown through the server when it calls `exit`. */
export class Exit {
  constructor(readonly status: number) {}

  toString(): string {
    return `it exited with status ${this.status}`;
  }
}

/** The only variable that the server sees. */
const environment = 'ICU_DATA=/pglite/icu';
const startOfTime = Date.UTC(2030, 0, 1);

export function processCalls(memory: Memory): Record<string, HostFunction> {
  let now = startOfTime;
  const exit = (status: number): never => {
    throw new Exit(status);
  };
  const abort = (): never => {
    throw new Error('it aborted');
  };
  return {
    exit,
    proc_exit: exit,
    _abort_js: abort,
    __assert_fail: abort,
    environ_sizes_get: (count: number, size: number) => {
      memory.setInt(count, 1);
      memory.setInt(size, environment.length + 1);
      return 0;
    },
    environ_get: (list: number, address: number) => {
      memory.setInt(list, address);
      memory.setText(address, environment);
      return 0;
    },
    emscripten_date_now: () => ++now,
    emscripten_get_now: () => ++now,
    clock_time_get: (_: number, __: bigint, result: number) => {
      memory.setLong(result, BigInt(++now) * 1_000_000n);
      return 0;
    },
    // No timer could fire while a statement runs. The thread that started the Worker keeps the time.
    _setitimer_js: () => 0,
    _tzset_js: () => {},
    emscripten_get_heap_max: () => memory.limit,
    emscripten_resize_heap: (size: number) => Number(memory.growTo(size >>> 0)),
  };
}
