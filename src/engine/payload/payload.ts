// The engine's files as the bundle carries them: comment lines of brotli in base64. The first lists the others' files.
import { brotliDecompressSync } from 'node:zlib';

export interface Contents {
  readonly folders: readonly string[];
  /** The files of each part, in the order that they are joined in. The first part is the server's WebAssembly. */
  readonly parts: readonly (readonly (readonly [path: string, size: number])[])[];
}

/** Plain data, for the Worker. */
export interface Payload extends Contents {
  readonly packed: readonly Uint8Array[];
}

/** In slices, since Node 20 first widens all that it is given to two bytes for each character. */
function decode(base64: string): Uint8Array {
  const slice = 0x8000;
  const bytes = Buffer.alloc(Buffer.byteLength(base64, 'base64'));
  for (let at = 0; at < base64.length; at += slice) bytes.write(base64.slice(at, at + slice), (at / 4) * 3, 'base64');
  return bytes;
}

/** Passes over other lines, and over the carriage returns that git may have added. */
export function readPayload(text: string): Payload {
  const lines = text.split('\n').filter((line) => line.startsWith('//'));
  const [contents = new Uint8Array(), ...packed] = lines.map((line) => decode(line.slice(2).trimEnd()));
  return { ...(JSON.parse(brotliDecompressSync(contents).toString()) as Contents), packed };
}

export function unpack({ parts, packed }: Payload, index: number): Uint8Array {
  const size = (parts[index] ?? []).reduce((sum, [, length]) => sum + length, 0);
  // One chunk with room to spare is handed over as it is, where several would be copied.
  return brotliDecompressSync(packed[index] ?? new Uint8Array(), { chunkSize: size + 64 });
}

export function extensionNames({ parts }: Contents): string[] {
  return parts.flat().flatMap(([path]) => /\/extension\/(.+)\.control$/.exec(path)?.[1] ?? []);
}
