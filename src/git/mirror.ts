import { copyFileSync, existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../syntax/diagnostic';
import { BlobStore } from './blob-store';
import { type NewCommit, writeCommit } from './fast-import';
import { type Git, type GitResult, gitFailure, lines, type Setting } from './git';
import { commitTree, type StoredTree } from './stored-tree';

export interface Remote {
  readonly url: string;
  /** The value of the Authorization header. */
  readonly authorization?: string;
}

/** Each is tried in turn until two commits are seen to share history. */
const historyDepths = [64, 1024, 16384];
const retryDelays = [500, 2000];

export function isPassingFault(stderr: string): boolean {
  return /error: (429|5\d\d)|HTTP (429|5\d\d)|early EOF|timed out|too slow|reset by peer|Empty reply|resolve host/i.test(
    stderr,
  );
}

/**
 * A throwaway bare repository for all that is fetched or pushed. It borrows the checkout's objects but none of its
 * configuration, so the checkout keeps its depth, refs and index, and none of its hooks or credentials take part.
 */
export class Mirror {
  private readonly blobs: BlobStore;
  private readonly obtained = new Set<string>();

  private constructor(private readonly git: Git) {
    this.blobs = new BlobStore(git, (ids) => this.obtainBlobs(ids));
  }

  static async create(start: Git, parentFolder: string, remote: Remote, checkout?: Git): Promise<Mirror> {
    const folder = mkdtempSync(join(parentFolder, 'mirror-'));
    const git = start
      .in(folder)
      .withEnvironment({ GIT_DIR: folder, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined })
      .withEnvironment({ GIT_TERMINAL_PROMPT: '0', GIT_ASKPASS: '' })
      .withSettings(remoteSettings(remote));
    await git.bytes(['init', '--bare']);
    if (checkout) {
      const paths = await checkout.text(['rev-parse', '--git-path', 'objects', '--git-path', 'shallow']);
      const [objects = '', shallow = ''] = paths.split('\n').map((path) => resolve(checkout.folder, path));
      mkdirSync(join(folder, 'objects/info'), { recursive: true });
      writeFileSync(join(folder, 'objects/info/alternates'), `${objects}\n`);
      if (existsSync(shallow)) copyFileSync(shallow, join(folder, 'shallow'));
    }
    return new Mirror(git);
  }

  /** The commit's files. Only those that are read get downloaded. */
  async tree(commit: string): Promise<StoredTree> {
    await this.obtain(commit);
    return commitTree(this.git, commit, this.blobs);
  }

  /** As the commit records them, which a shallow clone hides from `git log`. */
  async parentsOf(commit: string): Promise<string[]> {
    await this.obtain(commit);
    const [header = ''] = (await this.git.text(['cat-file', 'commit', commit])).split('\n\n');
    return header.match(/(?<=^parent )\w+$/gm) ?? [];
  }

  /** Where a ref of the remote points now. */
  async fetchTip(ref: string): Promise<string> {
    await this.fetch(['--depth=1', 'origin', `+${ref}:refs/tip`]);
    return this.git.text(['rev-parse', 'refs/tip']);
  }

  async mergeBase(first: string, second: string): Promise<string | undefined> {
    await this.obtain(first);
    await this.obtain(second);
    for (const depth of historyDepths) {
      const found = await this.git.optionalText(['merge-base', first, second]);
      if (found) return found;
      await this.fetch([`--depth=${depth}`, 'origin', first, second]);
    }
    return this.git.optionalText(['merge-base', first, second]);
  }

  /** With markers where the two conflict. No merge driver of the repository takes part. */
  async mergeFile(ours: Uint8Array, ancestor: Uint8Array, theirs: Uint8Array): Promise<Uint8Array> {
    // Git labels a conflict's sides with these names.
    const versions = Object.entries({ merge: ours, ancestor, branch: theirs });
    for (const [name, bytes] of versions) writeFileSync(join(this.git.folder, name), bytes);
    const result = await this.git.attempt(['merge-file', '--stdout', '--quiet', ...versions.map(([name]) => name)]);
    // A conflict is a failure too, but one with output.
    if (!result.succeeded && result.stdout.length === 0) throw gitFailure('merge-file', result);
    return result.stdout;
  }

  commit(newCommit: NewCommit): Promise<string> {
    return writeCommit(this.git, newCommit);
  }

  /** Fast-forward only, and only to a branch that exists. */
  push(commit: string, branch: string): Promise<GitResult> {
    // Given the full `refs/heads/` name, git would bring back a branch that was just deleted.
    const refspec = `${commit}:heads/${branch}`;
    // A thin pack would download the old files just to send differences from them.
    return this.git.attempt(['push', '--no-thin', '--no-verify', '--no-signed', 'origin', refspec]);
  }

  private async obtain(commit: string): Promise<void> {
    if (this.obtained.has(commit)) return;
    if ((await this.absent([commit], [])).length > 0) await this.fetch(['--depth=1', 'origin', commit]);
    this.obtained.add(commit);
  }

  private async obtainBlobs(ids: readonly string[]): Promise<void> {
    const absent = await this.absent(ids, ['--objects']);
    if (absent.length === 0) return;
    // Told which commits are here, the server would take their files to be here too.
    const silent = this.git.withSettings([['fetch.negotiationAlgorithm', 'noop']]);
    await this.fetch(['--stdin', 'origin'], lines(absent), silent);
  }

  /** Any other way to ask makes git fetch each missing object by itself. */
  private async absent(ids: readonly string[], flags: readonly string[]): Promise<string[]> {
    const command = ['rev-list', '--no-walk', '--ignore-missing', '--missing=allow-any', ...flags, '--stdin'];
    const present = new Set((await this.git.text(command, lines(ids))).split(/\s+/));
    return ids.filter((id) => !present.has(id));
  }

  private async fetch(args: readonly string[], input?: string, git: Git = this.git): Promise<void> {
    const command = ['fetch', '--no-tags', '--no-recurse-submodules', '--filter=blob:none', ...args];
    for (let attempt = 0; ; attempt++) {
      const { succeeded, stderr } = await git.attempt(command, input);
      if (succeeded) return;
      const delay = retryDelays[attempt];
      if (delay === undefined || !isPassingFault(stderr)) {
        throw new Refusal(
          undefined,
          `Git could not fetch from the repository: ${stderr.trim()}`,
          /couldn't find remote ref/.test(stderr)
            ? 'The branch was deleted or renamed, or was never pushed.'
            : 'The token needs the `contents: read` permission. If it has it, run the job again.',
        );
      }
      await sleep(delay);
    }
  }
}

function remoteSettings({ url, authorization }: Remote): Setting[] {
  const header = `http.${url}.extraheader`;
  const authenticated: Setting[] = [
    // An empty value drops the headers set so far. GitHub answers two Authorization headers with a 400.
    [header, ''],
    [header, `Authorization: ${authorization}`],
    ['credential.helper', ''],
  ];
  return [
    ['remote.origin.url', url],
    ['remote.origin.promisor', 'true'],
    ['remote.origin.partialclonefilter', 'blob:none'],
    ['protocol.version', '2'],
    ['gc.auto', '0'],
    ['maintenance.auto', 'false'],
    ['push.followTags', 'false'],
    ['push.recurseSubmodules', 'no'],
    // A stalled server ends the command instead of the job's time.
    ['http.lowSpeedLimit', '1'],
    ['http.lowSpeedTime', '60'],
    ...(authorization ? authenticated : []),
  ];
}
