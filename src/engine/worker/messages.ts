// What passes between the Worker and the thread that started it.
import type { EngineStopped } from '../engine';
import type { Limits } from '../limits';
import type { Payload } from '../payload/payload';

/** The first message to the Worker. */
export interface Setup {
  readonly payload: Payload;
  /** The payload's first part, unpacked. */
  readonly wasm: Uint8Array;
  readonly limits: Limits;
  /** For tests, which show that the sandbox holds without PostgreSQL's own checks. */
  readonly superuser: boolean;
}

/** The Worker answers its setup, and then each request, in order. Requests and responses are in the wire protocol. */
export type Answer = Uint8Array | { readonly message: string; readonly reason: EngineStopped['reason'] };
