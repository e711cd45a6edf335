// The server's memory, and C's ways of keeping things in it.
import { megabyte } from '../limits';

const pageSize = 0x10000;
/** What the module asks for. Pages cost nothing until they are used. */
const initialSize = 128 * megabyte;

export class Memory {
  readonly wasm: WebAssembly.Memory;
  /** Replaced when the memory grows, so it must not be kept across a call into the server. */
  bytes: Buffer;

  constructor(readonly limit: number) {
    this.wasm = new WebAssembly.Memory({ initial: initialSize / pageSize, maximum: limit / pageSize });
    this.bytes = Buffer.from(this.wasm.buffer);
  }

  /** A refusal reaches the statement as PostgreSQL's own "out of memory". */
  growTo(size: number): boolean {
    if (size > this.limit) return false;
    const target = Math.min(this.limit, size + 32 * megabyte);
    this.wasm.grow(Math.ceil((target - this.bytes.length) / pageSize));
    this.bytes = Buffer.from(this.wasm.buffer);
    return true;
  }

  slice(address: number, length: number): Uint8Array {
    return this.bytes.subarray(address, address + length);
  }

  text(address: number): string {
    return this.bytes.toString('utf8', address, this.bytes.indexOf(0, address));
  }

  /** Gives the address after it. */
  setText(address: number, text: string): number {
    return address + this.bytes.write(`${text}\0`, address);
  }

  int(address: number): number {
    return this.bytes.readInt32LE(address);
  }

  setInt(address: number, value: number): void {
    this.bytes.writeInt32LE(value, address);
  }

  setLong(address: number, value: number | bigint): void {
    this.bytes.writeBigInt64LE(BigInt(value), address);
  }
}
