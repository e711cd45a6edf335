// PostgreSQL's wire protocol, as far as the engine needs it.
import { type DescribedColumn, type Description, type Notice, type Reply, SqlError } from './engine';

function message(type: string, ...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.from(`${type}....`), ...parts]);
  bytes.writeInt32BE(bytes.length - 1, 1);
  return bytes;
}

/** A zero would end the text early, and what follows it would be read as the protocol. */
function sqlText(sql: string): Buffer {
  const offset = sql.indexOf('\0');
  if (offset >= 0) throw new SqlError('invalid byte sequence for encoding "UTF8": 0x00', { code: '22021', offset });
  return Buffer.from(`${sql}\0`);
}

/** The server passes over the data if the COPY fails before it reads any. */
export function runRequest(sql: string, copyData?: string): Buffer {
  const data = copyData === undefined ? [] : [message('d', Buffer.from(copyData)), message('c')];
  return Buffer.concat([message('Q', sqlText(sql)), ...data]);
}

export function describeRequest(sql: string, parameterTypes: readonly number[]): Buffer {
  if (parameterTypes.length > 0xffff)
    throw new SqlError('a statement takes at most 65535 parameters', { code: '54000' });
  const types = Buffer.alloc(2 + 4 * parameterTypes.length);
  types.writeUInt16BE(parameterTypes.length);
  for (const [index, type] of parameterTypes.entries()) types.writeUInt32BE(type, 2 + 4 * index);
  const parse = message('P', Buffer.from('\0'), sqlText(sql), types);
  return Buffer.concat([parse, message('D', Buffer.from('S\0')), message('S')]);
}

/** The answer to a COPY FROM STDIN. */
export function copyRefusal(): Buffer {
  return message('f', Buffer.from('there is no input here\0'));
}

/** The fields of an error or a notice, by their letters. */
function readFields(body: Buffer): Record<string, string | undefined> {
  const fields = body.toString().split('\0');
  return Object.fromEntries(fields.map((field) => [field.charAt(0), field.slice(1)]));
}

function readRow(body: Buffer): (string | null)[] {
  let at = 2;
  return Array.from({ length: body.readUInt16BE(0) }, () => {
    const length = body.readInt32BE(at);
    at += 4 + Math.max(length, 0);
    return length < 0 ? null : body.toString('utf8', at - length, at);
  });
}

function readColumns(body: Buffer): DescribedColumn[] {
  let at = 2;
  return Array.from({ length: body.readUInt16BE(0) }, () => {
    const end = body.indexOf(0, at);
    const name = body.toString('utf8', at, end);
    at = end + 19;
    return { name, type: body.readUInt32BE(end + 7), modifier: body.readInt32BE(end + 13) };
  });
}

function readParameterTypes(body: Buffer): number[] {
  return Array.from({ length: body.readUInt16BE(0) }, (_, index) => body.readUInt32BE(2 + 4 * index));
}

/** PostgreSQL counts code points from 1, and JavaScript UTF-16 units from 0. */
function offsetOf(position: number, sql: string): number {
  let offset = 0;
  for (let count = 1; count < position && offset < sql.length; count++)
    offset += (sql.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return offset;
}

function readError(body: Buffer, sql: string): SqlError {
  const { M = '', C = 'XX000', D, H, P, W } = readFields(body);
  return new SqlError(M, {
    code: C,
    ...(D !== undefined && { detail: D }),
    ...(H !== undefined && { hint: H }),
    ...(W !== undefined && { context: W }),
    ...(P !== undefined && { offset: offsetOf(Number(P), sql) }),
  });
}

/** All that the server said to one request. Throws its first error. */
export function readResponse(bytes: Buffer, sql: string): Reply & Description {
  const notices: Notice[] = [];
  let parameterTypes: number[] = [];
  let columns: DescribedColumn[] = [];
  let rows: (string | null)[][] = [];
  let arriving: (string | null)[][] = [];
  for (let at = 0; at < bytes.length; ) {
    const type = bytes.toString('latin1', at, at + 1);
    const body = bytes.subarray(at + 5, at + 1 + bytes.readUInt32BE(at + 1));
    at += 5 + body.length;
    if (type === 'E') throw readError(body, sql);
    if (type === 'D') arriving.push(readRow(body));
    if (type === 'C') [rows, arriving] = [arriving, []];
    if (type === 'T') columns = readColumns(body);
    if (type === 't') parameterTypes = readParameterTypes(body);
    if (type === 'N') {
      const { M = '', D } = readFields(body);
      notices.push(D === undefined ? { message: M } : { message: M, detail: D });
    }
  }
  return { rows, notices, parameterTypes, columns };
}
