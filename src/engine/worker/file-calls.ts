// The system calls for files, answered from the FileSystem.
import { posix } from 'node:path';
import { errno, fail, type HostFunction, returningErrno } from './errno';
import { File } from './file';
import { dataDirectory, type Entry, type FileSystem, isWritable } from './file-system';
import type { Memory } from './memory';

const flag = { writes: 0o3, create: 0o100, exclusive: 0o200, truncate: 0o1000, append: 0o2000 };
/** The owner that PGlite's `geteuid` expects. */
const userId = 123;
const direntSize = 280;

interface Descriptor {
  readonly entry: Entry;
  readonly flags: number;
  position: number;
  /** A folder's names, as they were when reading began. */
  names?: readonly string[];
}

export function fileCalls(
  memory: Memory,
  files: FileSystem,
  allocate: (size: number) => number,
): Record<string, HostFunction> {
  const nowhere = Object.assign(new File(() => {}), { discards: true });
  const descriptors: (Descriptor | undefined)[] = [];
  const openNowhere = (): number => register({ entry: nowhere, flags: flag.writes, position: 0 });
  for (const _ of ['stdin', 'stdout', 'stderr']) openNowhere();

  function register(descriptor: Descriptor): number {
    const free = descriptors.indexOf(undefined);
    const fd = free < 0 ? descriptors.length : free;
    descriptors[fd] = descriptor;
    return fd;
  }

  /** PostgreSQL works in its data directory, and never names a file from a folder's descriptor. */
  const pathAt = (address: number): string => posix.resolve(dataDirectory, memory.text(address));
  const descriptorOf = (fd: number): Descriptor => descriptors[fd] ?? fail(errno.badDescriptor);
  const asFile = (entry: Entry): File => (entry instanceof File ? entry : fail(errno.isFolder));

  function writable(fd: number): File {
    const { entry, flags } = descriptorOf(fd);
    return flags & flag.writes ? asFile(entry) : fail(errno.badDescriptor);
  }

  function open(path: string, flags: number): number {
    const found = files.find(path);
    if (found && flags & flag.create && flags & flag.exclusive) fail(errno.exists);
    const entry = found ?? (flags & flag.create ? files.createFile(path) : fail(errno.missing));
    if (flags & (flag.writes | flag.truncate)) {
      const file = isWritable(path) ? asFile(entry) : fail(errno.denied);
      if (flags & flag.truncate) file.resize(0);
      if (path.startsWith(`${dataDirectory}/pg_wal/`)) file.discards = true;
    }
    return register({ entry, flags, position: flags & flag.append ? asFile(entry).size : 0 });
  }

  function stat(entry: Entry, address: number): void {
    memory.slice(address, 96).fill(0);
    memory.setInt(address + 4, entry instanceof File ? 0o100700 : 0o40700);
    memory.setInt(address + 8, 1);
    memory.setInt(address + 12, userId);
    memory.setLong(address + 24, entry instanceof File ? entry.size : 0);
    memory.setInt(address + 32, 4096);
    memory.setLong(address + 88, entry instanceof File ? entry.inode : 0);
  }

  function readFolder(fd: number, address: number, room: number): number {
    const descriptor = descriptorOf(fd);
    const folder = descriptor.entry instanceof Map ? descriptor.entry : fail(errno.notFolder);
    descriptor.names ??= [...folder.keys()];
    const names = descriptor.names.slice(descriptor.position, descriptor.position + Math.floor(room / direntSize));
    for (const [index, name] of names.entries()) {
      const at = address + index * direntSize;
      memory.slice(at, direntSize).fill(0);
      memory.setLong(at, 1);
      memory.setLong(at + 8, ++descriptor.position);
      memory.bytes.writeUInt16LE(direntSize, at + 16);
      memory.bytes[at + 18] = folder.get(name) instanceof Map ? 4 : 8;
      memory.bytes.write(name, at + 19, 255);
    }
    return names.length * direntSize;
  }

  /** Reads or writes a list of buffers, at `offset` or else at the descriptor's position. */
  function transfer(
    way: 'read' | 'write',
    fd: number,
    list: number,
    count: number,
    result: number,
    offset?: bigint,
  ): void {
    const descriptor = descriptorOf(fd);
    const file = way === 'write' ? writable(fd) : asFile(descriptor.entry);
    const start = offset === undefined ? descriptor.position : Number(offset);
    let done = 0;
    for (let at = list; at < list + 8 * count; at += 8)
      done += file[way](memory.slice(memory.int(at), memory.int(at + 4)), start + done);
    if (offset === undefined) descriptor.position += done;
    memory.setInt(result, done);
  }

  const succeed = (): void => {};
  return {
    ...returningErrno(-1, {
      __syscall_openat: (_: number, path: number, flags: number) => open(pathAt(path), flags),
      __syscall_stat64: (path: number, result: number) => stat(files.get(pathAt(path)), result),
      __syscall_lstat64: (path: number, result: number) => stat(files.get(pathAt(path)), result),
      __syscall_fstat64: (fd: number, result: number) => stat(descriptorOf(fd).entry, result),
      __syscall_faccessat: (_: number, path: number) => void files.get(pathAt(path)),
      __syscall_readlinkat: (_: number, path: number) => files.get(pathAt(path)) && fail(errno.invalid),
      __syscall_getdents64: readFolder,
      __syscall_mkdirat: (_: number, path: number) => files.add(pathAt(path), new Map()),
      __syscall_rmdir: (path: number) => files.remove(pathAt(path)),
      __syscall_unlinkat: (_: number, path: number) => files.remove(pathAt(path)),
      __syscall_renameat: (_: number, from: number, __: number, to: number) => files.rename(pathAt(from), pathAt(to)),
      __syscall_ftruncate64: (fd: number, size: bigint) => writable(fd).resize(Number(size)),
      __syscall_truncate64: (path: number, size: bigint) =>
        isWritable(pathAt(path)) ? asFile(files.get(pathAt(path))).resize(Number(size)) : fail(errno.denied),
      __syscall_fallocate: (fd: number, _: number, offset: bigint, length: bigint) =>
        writable(fd).resize(Math.max(writable(fd).size, Number(offset + length))),
      __syscall_getcwd: (address: number) => memory.setText(address, dataDirectory) - address,
      __syscall_dup: (fd: number) => register(descriptorOf(fd)),
      // The server wakes itself through a pipe, but here it never sleeps.
      __syscall_pipe2: (result: number) => {
        memory.setInt(result, openNowhere());
        memory.setInt(result + 4, openNowhere());
      },
      __syscall_chdir: succeed,
      __syscall_chmod: succeed,
      __syscall_fadvise64: succeed,
      __syscall_fcntl64: succeed,
      __syscall_fdatasync: succeed,
      __syscall_umask: succeed,
      // ICU maps its data, and gets a copy.
      _mmap_js: (size: number, _: number, __: number, fd: number, offset: bigint, owned: number, result: number) => {
        const address = allocate(size) || fail(errno.noMemory);
        asFile(descriptorOf(fd).entry).read(memory.slice(address, size), Number(offset));
        memory.setInt(owned, 1);
        memory.setInt(result, address);
      },
      _munmap_js: succeed,
    }),
    ...returningErrno(1, {
      fd_read: (fd: number, list: number, count: number, result: number) => transfer('read', fd, list, count, result),
      fd_write: (fd: number, list: number, count: number, result: number) => transfer('write', fd, list, count, result),
      fd_pread: (fd: number, list: number, count: number, offset: bigint, result: number) =>
        transfer('read', fd, list, count, result, offset),
      fd_pwrite: (fd: number, list: number, count: number, offset: bigint, result: number) =>
        transfer('write', fd, list, count, result, offset),
      fd_seek: (fd: number, offset: bigint, whence: number, result: number) => {
        const descriptor = descriptorOf(fd);
        const base = whence === 0 ? 0 : whence === 1 ? descriptor.position : asFile(descriptor.entry).size;
        if (base + Number(offset) < 0) fail(errno.invalid);
        descriptor.position = base + Number(offset);
        memory.setLong(result, descriptor.position);
      },
      fd_close: (fd: number) => {
        descriptorOf(fd);
        descriptors[fd] = undefined;
      },
      fd_fdstat_get: (fd: number, result: number) => {
        memory.slice(result, 24).fill(0)[0] = descriptorOf(fd).entry instanceof File ? 4 : 3;
      },
      fd_sync: succeed,
      random_get: (address: number, size: number) =>
        void asFile(files.get('/dev/urandom')).read(memory.slice(address, size), 0),
    }),
  };
}
