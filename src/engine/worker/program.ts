// Links the server's WebAssembly and its libraries, by Emscripten's conventions but without Emscripten's JavaScript,
// which can reach files and sockets and evaluates code that a library brings.
import { errno, type HostFunction } from './errno';
import type { Memory } from './memory';

type WasmFunction = (...values: unknown[]) => number;

/** Thrown to unwind the stack for C's `longjmp`. */
const longJump = Symbol('longjmp');

/** What a library asks for, from the first entry of its `dylink.0` section. */
function needsOf(module: WebAssembly.Module): { size: number; alignment: number; tableSize: number } {
  const bytes = new Uint8Array(WebAssembly.Module.customSections(module, 'dylink.0')[0] ?? new ArrayBuffer(0));
  let at = 1;
  const next = (): number => {
    const byte = bytes[at++] ?? 0;
    return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * next();
  };
  next();
  return { size: next(), alignment: 2 ** next(), tableSize: next() };
}

/** A module that exports the function `(i32, i32) -> i32` that it imports, since a table takes no other kind. */
const adapter = Buffer.from('0061736d0100000001070160027f7f017f02070101650166000007050101660000', 'hex');

export class Program {
  private readonly exports: WebAssembly.Exports;
  private readonly table: WebAssembly.Table;
  private readonly stackPointer: WebAssembly.Global;
  /** Reading the table is slow, and a function in it never changes. */
  private readonly functions: WasmFunction[] = [];
  private pointers?: Map<unknown, number>;

  constructor(
    module: WebAssembly.Module,
    private readonly memory: Memory,
    private readonly host: Record<string, HostFunction>,
  ) {
    this.exports = this.instantiate(module, (_, name) => this.hostImport(name));
    this.table = this.exports.__indirect_function_table as WebAssembly.Table;
    this.stackPointer = this.exports.__stack_pointer as WebAssembly.Global;
  }

  call(name: string, ...values: number[]): number {
    return (this.exports[name] as WasmFunction)(...values);
  }

  /** Puts C's stack back if the call is unwound. */
  callGuarded(name: string, ...values: number[]): number {
    const stack = this.stackPointer.value;
    try {
      return this.call(name, ...values);
    } catch (thrown) {
      this.stackPointer.value = stack;
      throw thrown;
    }
  }

  /** A C string that is never freed. */
  newText(text: string): number {
    const address = this.call('malloc', Buffer.byteLength(text) + 1);
    this.memory.setText(address, text);
    return address;
  }

  /** A C pointer to a function of ours. */
  newCallback(f: (first: number, second: number) => number): number {
    return this.append(new WebAssembly.Instance(new WebAssembly.Module(adapter), { e: { f } }).exports.f);
  }

  /** Loads a library, and gives its lookup of addresses by name, in which 0 is for none. */
  loadLibrary(module: WebAssembly.Module): (name: string) => number {
    const { size, alignment, tableSize } = needsOf(module);
    const block = this.call('calloc', size + alignment, 1);
    if (!block) throw new Error('no memory was left for a library');
    const memoryBase = Math.ceil(block / alignment) * alignment;
    const tableBase = this.table.grow(tableSize);
    const offsetTable = new Map<string, WebAssembly.Global>();
    const own: WebAssembly.Exports = this.instantiate(module, (from, name) => {
      if (from.startsWith('GOT.')) {
        offsetTable.set(name, new WebAssembly.Global({ value: 'i32', mutable: true }));
        return offsetTable.get(name);
      }
      if (name === '__memory_base') return memoryBase;
      if (name === '__table_base') return tableBase;
      if (name === 'getTempRet0') return this.exports._emscripten_tempret_get;
      if (name === 'setTempRet0') return this.exports._emscripten_tempret_set;
      if (name === 'memory' || name.startsWith('invoke_')) return this.hostImport(name);
      return this.exports[name] ?? ((...values: unknown[]) => (own[name] as WasmFunction)(...values));
    });
    const addressIn = (exports: WebAssembly.Exports, base: number, name: string): number => {
      const value = exports[name];
      if (value instanceof WebAssembly.Global) return base + value.value;
      return value ? this.pointerTo(value) : 0;
    };
    for (const [name, slot] of offsetTable)
      slot.value = addressIn(own, memoryBase, name) || addressIn(this.exports, 0, name);
    for (const name of ['__wasm_apply_data_relocs', '__wasm_call_ctors']) (own[name] as WasmFunction | undefined)?.();
    return (name) => addressIn(own, memoryBase, name);
  }

  private instantiate(
    module: WebAssembly.Module,
    resolve: (from: string, name: string) => unknown,
  ): WebAssembly.Exports {
    const imports: Record<string, Record<string, unknown>> = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      imports[from] ??= {};
      imports[from][name] = resolve(from, name);
    }
    return new WebAssembly.Instance(module, imports).exports;
  }

  /** Whatever the host does not offer fails, as all the calls for sockets do. */
  private hostImport(name: string): unknown {
    if (name === 'memory') return this.memory.wasm;
    if (name.startsWith('invoke_')) return this.invoker(name.startsWith('invoke_j') ? 0n : 0);
    if (name === '_emscripten_throw_longjmp')
      return () => {
        throw longJump;
      };
    return this.host[name] ?? (() => -errno.unsupported);
  }

  /** A function that uses `setjmp` makes its calls through this, to learn of a `longjmp`. */
  private invoker(zero: 0 | 0n): (pointer: number, ...values: unknown[]) => number | bigint {
    return (pointer, ...values) => {
      const stack = this.stackPointer.value;
      try {
        this.functions[pointer] ??= this.table.get(pointer) as WasmFunction;
        return this.functions[pointer](...values);
      } catch (thrown) {
        if (thrown !== longJump) throw thrown;
        this.stackPointer.value = stack;
        this.call('setThrew', 1, 0);
        return zero;
      }
    };
  }

  /** C compares pointers to functions, so one that the table has already keeps its place. */
  private pointerTo(value: unknown): number {
    this.pointers ??= new Map(Array.from({ length: this.table.length }, (_, index) => [this.table.get(index), index]));
    const pointer = this.pointers.get(value) ?? this.append(value);
    this.pointers.set(value, pointer);
    return pointer;
  }

  private append(value: unknown): number {
    const pointer = this.table.grow(1);
    this.table.set(pointer, value);
    return pointer;
  }
}
