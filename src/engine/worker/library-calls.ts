// `dlopen` and `dlsym`, for the libraries that the payload brings and no others.
import { posix } from 'node:path';
import type { HostFunction } from './errno';
import { File } from './file';
import { dataDirectory, type FileSystem, isWritable } from './file-system';
import type { Memory } from './memory';
import type { Program } from './program';

/** Where Emscripten's `struct dso` has the library's path. */
const pathOffset = 36;

export function libraryCalls(memory: Memory, files: FileSystem, program: () => Program): Record<string, HostFunction> {
  const loaded = new Map<number, (name: string) => number>();
  const refuse = (message: string): number => {
    program().call('__dl_seterr', program().newText(message), 0);
    return 0;
  };
  return {
    _dlopen_js: (handle: number) => {
      const path = posix.resolve(dataDirectory, memory.text(handle + pathOffset));
      const file = files.find(path);
      if (!(file instanceof File) || isWritable(path) || !path.endsWith('.so')) return refuse('not a bundled library');
      const bytes = new Uint8Array(file.size);
      file.read(bytes, 0);
      loaded.set(handle, program().loadLibrary(new WebAssembly.Module(bytes)));
      return handle;
    },
    _dlsym_js: (handle: number, name: number) => loaded.get(handle)?.(memory.text(name)) || refuse('no such symbol'),
  };
}
