// How a system call fails, in Emscripten's numbering.

export const errno = {
  denied: 2,
  badDescriptor: 8,
  exists: 20,
  invalid: 28,
  isFolder: 31,
  missing: 44,
  noMemory: 48,
  unsupported: 52,
  notFolder: 54,
  notEmpty: 55,
} as const;

/** Not an Error: a missing file is routine, and a stack trace is dear. */
export class Failure {
  constructor(readonly code: number) {}
}

export function fail(code: number): never {
  throw new Failure(code);
}

/** A function that WebAssembly imports. Its parameters are numbers, or bigints where C has 64 bits. */
export type HostFunction = (...values: never[]) => unknown;

/** Turns a Failure into the result that C expects: negative from a system call, positive from one of WASI. */
export function returningErrno(sign: 1 | -1, calls: Record<string, HostFunction>): Record<string, HostFunction> {
  const guarded =
    (call: HostFunction): HostFunction =>
    (...values) => {
      try {
        return call(...values) ?? 0;
      } catch (thrown) {
        if (thrown instanceof Failure) return sign * thrown.code;
        throw thrown;
      }
    };
  return Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, guarded(call)]));
}
