// PostgreSQL in single-user mode, driven one request at a time through the entry points that PGlite adds to it.
import { EngineStopped } from '../engine';
import { megabyte } from '../limits';
import { copyRefusal, readResponse, runRequest } from '../protocol';
import { fileCalls } from './file-calls';
import { FileSystem } from './file-system';
import { libraryCalls } from './library-calls';
import { Memory } from './memory';
import type { Setup } from './messages';
import { Exit, processCalls } from './process-calls';
import { Program } from './program';
import { commandLine } from './settings';

/** PGlite leaves C by `exit` when it has started, and when a statement fails. */
const exitStatus = { started: 99, statementFailed: 100 };
/** PostgreSQL's SECURITY_LOCAL_USERID_CHANGE, under which it refuses any change of role. */
const fixedRole = 1;

export class Server {
  private readonly memory: Memory;
  private readonly program: Program;
  private readonly replyMegabytes: number;
  private input: Uint8Array = new Uint8Array();
  private output: Buffer[] = [];
  private outputSize = 0;

  constructor({ payload, wasm, limits, superuser }: Setup) {
    this.replyMegabytes = limits.replyMegabytes;
    const files = new FileSystem(payload, limits.fileMegabytes);
    this.memory = new Memory(limits.memoryMegabytes * megabyte);
    this.program = new Program(new WebAssembly.Module(wasm), this.memory, {
      ...processCalls(this.memory),
      ...fileCalls(this.memory, files, (size) => this.program.call('emscripten_builtin_memalign', 0x10000, size)),
      ...libraryCalls(this.memory, files, () => this.program),
    });
    this.start();
    if (!superuser) this.dropPrivileges();
  }

  /** Takes whole messages of the wire protocol, and gives all that the server says to them. */
  exchange(request: Uint8Array): Buffer {
    this.input = request;
    this.output = [];
    this.outputSize = 0;
    while (this.input.length > 0 || this.program.call('pq_buffer_remaining_data') > 0) {
      if (this.exitsWith(exitStatus.statementFailed, 'PostgresMainLoopOnce')) this.program.call('PostgresMainLongJmp');
    }
    this.program.call('PostgresSendReadyForQueryIfNecessary');
    this.program.call('pgl_pq_flush');
    return Buffer.concat(this.output);
  }

  private start(): void {
    const { program, memory } = this;
    program.call('__wasm_call_ctors');
    program.call('pgl_set_rw_cbs', program.newCallback(this.read), program.newCallback(this.write));
    program.call('pgl_setPGliteActive', 1);
    const list = program.call('calloc', commandLine.length + 1, 4);
    for (const [index, word] of commandLine.entries()) memory.setInt(list + 4 * index, program.newText(word));
    this.exitsWith(exitStatus.started, '__main_argc_argv', commandLine.length, list);
    program.call('pgl_startPGlite');
  }

  private dropPrivileges(): void {
    const sql = 'SET SESSION AUTHORIZATION postgres';
    readResponse(this.exchange(runRequest(sql)), sql);
    this.program.call('SetUserIdAndSecContext', this.program.call('GetUserId'), fixedRole);
  }

  /** False if the function returns. Any other exit is the server's end, and its last error says why. */
  private exitsWith(status: number, name: string, ...values: number[]): boolean {
    try {
      this.program.callGuarded(name, ...values);
      return false;
    } catch (thrown) {
      if (!(thrown instanceof Exit)) throw thrown;
      if (thrown.status === status) return true;
      readResponse(Buffer.concat(this.output), '');
      throw thrown;
    }
  }

  private readonly read = (address: number, room: number): number => {
    // Only COPY FROM STDIN reads past a request.
    if (this.input.length === 0) this.input = copyRefusal();
    const bytes = this.input.subarray(0, room);
    this.input = this.input.subarray(bytes.length);
    this.memory.bytes.set(bytes, address);
    return bytes.length;
  };

  private readonly write = (address: number, length: number): number => {
    const { replyMegabytes } = this;
    this.outputSize += length;
    if (this.outputSize > replyMegabytes * megabyte)
      throw new EngineStopped(`The embedded PostgreSQL's answer grew past ${replyMegabytes} MB.`, 'memory');
    this.output.push(Buffer.from(this.memory.slice(address, length)));
    return length;
  };
}
