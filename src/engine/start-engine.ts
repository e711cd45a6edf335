// Starts the embedded PostgreSQL. docs/engine.md says what it has and how it is confined.
import { type Engine, EngineStopped, ownerRole, type StartEngine } from './engine';
import { EngineThread } from './engine-thread';
import { defaultLimits, type Limits } from './limits';
import { payloadText, workerScript } from './payload/carried';
import { extensionNames, readPayload, unpack } from './payload/payload';
import { describeRequest, readResponse, runRequest } from './protocol';

export const startEngine: StartEngine = () => startEngineWith({});

/** An engine for DDL of any kind, whose session is a superuser's. */
export const startOwnerEngine: StartEngine = async () => {
  const engine = await startEngineWith({}, true);
  await engine.run(`CREATE ROLE ${ownerRole} SUPERUSER; SET SESSION AUTHORIZATION ${ownerRole}`);
  return engine;
};

export async function startEngineWith(changes: Partial<Limits>, superuser = false): Promise<Engine> {
  const limits = { ...defaultLimits, ...changes };
  // First, so that Node starts the Worker while this thread unpacks.
  const thread = new EngineThread(await workerScript(), limits);
  const payload = readPayload(payloadText());
  const extensions = extensionNames(payload);
  await thread.start({ payload, wasm: unpack(payload, 0), limits, superuser });
  return {
    async run(sql, copyData) {
      const { rows, notices } = readResponse(await thread.send(runRequest(sql, copyData)), sql);
      return { rows, notices };
    },
    async describe(sql, types = []) {
      const { parameterTypes, columns, notices } = readResponse(await thread.send(describeRequest(sql, types)), sql);
      return { parameterTypes, columns, notices };
    },
    hasExtension: (name) => extensions.includes(name),
    close: () => thread.stop(new EngineStopped('The embedded PostgreSQL was closed.', 'crash')),
  };
}
