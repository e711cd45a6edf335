import { execFileSync, spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { leanCopyOf } from './lean-bundle';

export const projectRoot = resolve(import.meta.dirname, '../..');
export const shippedBundle = join(projectRoot, 'dist/index.js');
export const bundle = leanCopyOf(shippedBundle, join(projectRoot, '.lean'));
export const readProjectFile = (path) => readFileSync(join(projectRoot, path), 'utf8');

/** The machine's environment without its git setup, and without what a surrounding workflow or hook has set. */
export const cleanEnvironment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(GIT_|GITHUB_|INPUT_|PG|DATABASE_URL$|FORCE_COLOR$|NO_COLOR$|NODE_EXTRA_CA_CERTS$)/.test(name),
    ),
  ),
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: '1',
  // Each commit and fetch would otherwise start one more process, to find nothing to tidy, and wait for the disk.
  GIT_CONFIG_PARAMETERS: "'maintenance.auto=false' 'receive.autogc=false' 'core.fsync=none'",
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

/** Asynchronous, so that a server in the test's own process can answer the child. */
export function runProcess(command, args, { cwd, env = {} }) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      cwd,
      env: { ...cleanEnvironment, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const text = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (chunk) => {
        text[stream] += chunk;
      });
    }
    child.on('error', reject).on('close', (code) => resolve({ code, ...text, output: text.stdout + text.stderr }));
  });
}

/** A temporary folder in which the built bundle runs as a user would run it. */
export class Workspace {
  constructor(readonly root = realpathSync(mkdtempSync(join(tmpdir(), 'lazy-elephant-')))) {}

  path(file) {
    return join(this.root, file);
  }

  /** Takes content by path. An object is written as JSON, and null deletes. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      if (content === null) {
        rmSync(this.path(file), { recursive: true });
        continue;
      }
      mkdirSync(dirname(this.path(file)), { recursive: true });
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      writeFileSync(this.path(file), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(file) {
    return readFileSync(this.path(file), 'utf8');
  }

  has(file) {
    return existsSync(this.path(file));
  }

  /** Sorted paths from the root, without `.git`. */
  files(folder = '') {
    if (!this.has(folder)) return [];
    return readdirSync(this.path(folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(this.root, join(entry.parentPath, entry.name)).replaceAll('\\', '/'))
      .filter((file) => !file.startsWith('.git/'))
      .sort();
  }

  cli(args, env = {}) {
    return runProcess(process.execPath, [bundle, ...args], { cwd: this.root, env });
  }

  git(...args) {
    return execFileSync('git', args, {
      cwd: this.root,
      env: cleanEnvironment,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trimEnd();
  }

  commitAll(message = 'Change') {
    if (!this.has('.git')) this.git('init', '-q', '-b', 'main');
    this.git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '-m', message);
    return this;
  }

  remove() {
    rmSync(this.root, { recursive: true, force: true });
  }
}

/** A workspace that is removed after the running test. */
export function workspace(files = {}) {
  const created = new Workspace().write(files);
  onTestFinished(() => created.remove());
  return created;
}
