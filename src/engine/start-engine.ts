import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PGlite } from '@electric-sql/pglite';
import type { StartEngine } from './engine';
import { describeRequest, readResponse, runRequest } from './protocol';

function archiveOf(name: string): string {
  const owner = name === 'vector' ? '@electric-sql/pglite-pgvector' : '@electric-sql/pglite';
  return join(dirname(createRequire(import.meta.url).resolve(owner)), `${name}.tar.gz`);
}

export const startEngine: StartEngine = async (extensions) => {
  const known = extensions.filter((name) => /^[\w-]+$/.test(name) && existsSync(archiveOf(name)));
  const server = await PGlite.create({
    extensions: Object.fromEntries(known.map((name) => [name, pathToFileURL(archiveOf(name))])),
    startParams: [...PGlite.defaultStartParams, '-c', 'max_stack_depth=100kB', '-c', 'shared_buffers=4MB'],
  });
  const send = async (request: Buffer, sql: string): Promise<ReturnType<typeof readResponse>> =>
    readResponse(Buffer.from((await server.execProtocol(request, { throwOnError: false })).data), sql);
  return {
    async run(sql) {
      const { rows, notices } = await send(runRequest(sql), sql);
      return { rows, notices };
    },
    async describe(sql, types = []) {
      const { parameterTypes, columns, notices } = await send(describeRequest(sql, types), sql);
      return { parameterTypes, columns, notices };
    },
    hasExtension: (name) => name === 'plpgsql' || known.includes(name),
    close: () => server.close(),
  };
};
