// Sends one statement at a time, below `pg`'s queries, which can neither feed COPY nor leave out the protocol's Sync.
import type pg from 'pg';

/** `pg` has these, and its types lack them. */
interface CopyConnection extends pg.Connection {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
  sendCopyFail(message: string): void;
}

interface Request {
  readonly write: (connection: pg.Connection) => void;
  readonly resolve: (value: string | undefined) => void;
  readonly reject: (failure: unknown) => void;
  /** No ReadyForQuery will follow it. */
  readonly isUnsynced: boolean;
  readonly copyData?: string;
  value?: string;
}

const copyChunkBytes = 65_536;

/** Each method gives the first column of the last row. The `handle` methods are what `pg` calls on a running query. */
export class Wire implements pg.Submittable {
  private request: Request | undefined;
  /** `pg` takes this for its running query, and passes it every answer. */
  private isRunning = false;

  constructor(private readonly client: pg.Client) {}

  send(sql: string, copyData?: string): Promise<string | undefined> {
    return this.start((connection) => connection.query(sql), false, copyData);
  }

  /** Until `sync`, the server never says that it is ready, so a pooler cannot give its backend to anyone else. */
  sendUnsynced(sql: string, copyData?: string): Promise<string | undefined> {
    const write = (connection: pg.Connection): void => {
      connection.stream.cork();
      connection.parse({ name: '', text: sql, types: [] }, true);
      connection.bind({}, true);
      connection.execute({}, true);
      connection.flush();
      connection.stream.uncork();
    };
    return this.start(write, true, copyData);
  }

  sync(): Promise<unknown> {
    return this.start((connection) => connection.sync(), false);
  }

  /** After an unsynced statement has failed, the server ignores everything until a Sync. */
  recover(): void {
    this.client.connection.sync();
  }

  private start(write: Request['write'], isUnsynced: boolean, copyData?: string): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      this.request = { write, resolve, reject, isUnsynced, copyData };
      if (this.isRunning) write(this.client.connection);
      else this.client.query(this);
    });
  }

  private finish(): void {
    this.request?.resolve(this.request.value);
    this.request = undefined;
  }

  submit(connection: pg.Connection): void {
    this.isRunning = true;
    this.request?.write(connection);
  }

  handleDataRow({ fields }: { readonly fields: readonly (string | null)[] }): void {
    if (this.request) this.request.value = fields[0] ?? undefined;
  }

  handleCommandComplete(): void {
    if (this.request?.isUnsynced) this.finish();
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete();
  }

  handleReadyForQuery(): void {
    this.isRunning = false;
    this.finish();
  }

  handleError(failure: unknown): void {
    this.isRunning = false;
    this.request?.reject(failure);
    this.request = undefined;
  }

  handleCopyInResponse(connection: CopyConnection): void {
    const data = this.request?.copyData;
    if (data === undefined) connection.sendCopyFail('the file holds no data for it');
    else {
      const bytes = Buffer.from(data);
      for (let at = 0; at < bytes.length; at += copyChunkBytes) {
        connection.sendCopyFromChunk(bytes.subarray(at, at + copyChunkBytes));
      }
      connection.endCopyFrom();
    }
    if (this.request?.isUnsynced) connection.flush();
  }

  handleRowDescription(): void {}

  handleCopyData(): void {}
}
