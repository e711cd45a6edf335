// A real disk that ignores case: exFAT through FUSE, on a loop device.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Workspace } from './workspace';

function asRoot(...command) {
  const [program, ...args] = process.getuid?.() === 0 ? command : ['sudo', '-n', ...command];
  return execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** Gives nothing where it cannot mount, except in CI, where that is a failure. The caller must `release` it. */
export function mountCaselessDisk() {
  const folder = new Workspace().write({ image: '' });
  const [image, root] = [folder.path('image'), folder.path('disk')];
  const undoing = [() => folder.remove()];
  const release = () => {
    for (const undo of undoing.splice(0).reverse()) undo();
  };
  try {
    truncateSync(image, 256 * 1024 * 1024);
    mkdirSync(root);
    asRoot('mkfs.exfat', '-c', '4K', image);
    const device = asRoot('losetup', '--find', '--show', image);
    undoing.push(() => asRoot('losetup', '--detach', device));
    asRoot('mount.exfat-fuse', '-o', `uid=${process.getuid()},gid=${process.getgid()}`, device, root);
    undoing.push(() => asRoot('umount', '--lazy', root));
  } catch (failure) {
    release();
    const message = `No disk that ignores case can be mounted. That needs root, exfatprogs and exfat-fuse: ${failure.message}`;
    if (process.env.CI === 'true') throw new Error(message);
    process.stderr.write(`Skipped: ${message}\n`);
    return undefined;
  }
  return { release, workspace: (files = {}) => new Workspace(mkdtempSync(join(root, 'work-'))).write(files) };
}
