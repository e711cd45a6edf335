// The temporary repository through which the Action fetches and pushes.
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../syntax/diagnostic';
import { type NewCommit, writeCommit } from '../fast-import';
import { type Git, type GitResult, gitFailure, lines, type Setting, terminated } from '../git';
import { gitIsMissing } from '../launch';
import { inLfsAmong } from '../lfs';
import { BlobStore } from '../trees/blob-store';
import { commitTree, type StoredTree } from '../trees/stored-tree';
import { fetchAdvice, isPassingFault, isUntrusted } from './remote-failure';
import { type Remote, remoteSettings, routeSettings, trustingNodeAuthorities } from './remote-settings';

export interface MirrorSource {
  readonly remote: Remote;
  readonly checkout?: Git;
  /** The id of any commit of the repository. Its length tells SHA-1 from SHA-256. */
  readonly commit: string;
}

/** Each is tried in turn until two commits are seen to share history. */
const historyDepths = [64, 1024, 16384];
const retryDelays = [500, 2000];
/** More commits than the steps of a job put on top of its checkout. */
const recentCommits = 1000;

/**
 * A throwaway bare repository for all that is fetched or pushed. It borrows the checkout's objects and its way to
 * the server, so the checkout keeps its depth, refs and index, and none of its hooks or credentials take part.
 */
export class Mirror {
  private readonly blobs: BlobStore;
  private readonly obtained = new Set<string>();

  private constructor(
    private git: Git,
    checkout?: Git,
  ) {
    this.blobs = new BlobStore(git, (ids) => this.obtainBlobs(ids), checkout);
  }

  static async create(start: Git, parentFolder: string, { remote, checkout, commit }: MirrorSource): Promise<Mirror> {
    const folder = mkdtempSync(join(parentFolder, 'mirror-'));
    const git = start
      .in(folder)
      .withEnvironment({ GIT_DIR: folder, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined })
      .withEnvironment({ GIT_TERMINAL_PROMPT: '0', GIT_ASKPASS: '' })
      .withSettings([...(checkout ? await routeSettings(checkout, remote) : []), ...remoteSettings(remote)]);
    const created = await git.attempt([
      'init',
      '--bare',
      `--object-format=${commit.length === 64 ? 'sha256' : 'sha1'}`,
    ]);
    if (!created.succeeded) {
      if (created.stderr !== gitIsMissing && !/unknown option/.test(created.stderr)) throw gitFailure('init', created);
      throw new Refusal(undefined, 'Fetching needs git 2.29 or later.', 'Install it before `actions/checkout` runs.');
    }
    if (checkout) {
      const paths = await checkout.text(['rev-parse', '--git-path', 'objects', '--git-path', 'shallow']);
      const [objects = '', shallow = ''] = paths.split('\n').map((path) => resolve(checkout.folder, path));
      mkdirSync(join(folder, 'objects/info'), { recursive: true });
      writeFileSync(join(folder, 'objects/info/alternates'), `${objects}\n`);
      if (existsSync(shallow)) copyFileSync(shallow, join(folder, 'shallow'));
    }
    return new Mirror(git, checkout);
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

  /** Whether the commit is, or was made from, one of `ancestors`, as far as the history on this machine shows. */
  async descendsFrom(commit: string, ancestors: readonly string[]): Promise<boolean> {
    // The raw format names the parents that a shallow clone lacks.
    const history = await this.git.text(['rev-list', '--format=raw', `--max-count=${recentCommits}`, commit]);
    return (history.match(/(?<=^(?:commit|parent) )\w+/gm) ?? []).some((id) => ancestors.includes(id));
  }

  async hasRef(ref: string): Promise<boolean> {
    const listed = await this.read(['ls-remote', 'origin', ref]);
    return listed.split('\n').some((line) => line.endsWith(`\t${ref}`));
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

  /** The paths that the commit's own .gitattributes files send to Git LFS. */
  async inLfsAmong(commit: string, paths: readonly string[]): Promise<string[]> {
    const files = (await this.tree(commit)).listing.endingWith('.gitattributes');
    if (files.length === 0) return [];
    await this.obtainBlobs(files.map(({ id }) => id));
    // Without a work tree, git reads attributes only from an index.
    const git = this.git.withEnvironment({ GIT_INDEX_FILE: join(this.git.folder, `attributes-${commit}`) });
    const entries = files.map(({ mode, id, path }) => `${mode} ${id}\t${path}`);
    await git.bytes(['update-index', '--verbose', '-z', '--index-info'], terminated(entries));
    return inLfsAmong(git, paths, ['--cached']);
  }

  commit(newCommit: NewCommit): Promise<string> {
    return writeCommit(this.git, newCommit);
  }

  /** Fast-forward only, and only to a branch that exists. */
  push(commit: string, branch: string): Promise<GitResult> {
    // Given the full `refs/heads/` name, git would bring back a branch that was just deleted.
    const refspec = `${commit}:heads/${branch}`;
    // A thin pack would download the old files just to send differences from them.
    return this.contact(['push', '--no-thin', '--no-verify', '--no-signed', 'origin', refspec]);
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
    await this.fetch(['--stdin', 'origin'], lines(absent), [['fetch.negotiationAlgorithm', 'noop']]);
  }

  /** Any other way to ask makes git fetch each missing object by itself. */
  private async absent(ids: readonly string[], flags: readonly string[]): Promise<string[]> {
    const command = ['rev-list', '--no-walk', '--ignore-missing', '--missing=allow-any', ...flags, '--stdin'];
    const present = new Set((await this.git.text(command, lines(ids))).split(/\s+/));
    return ids.filter((id) => !present.has(id));
  }

  private async fetch(args: readonly string[], input?: string, settings?: readonly Setting[]): Promise<void> {
    await this.read(['fetch', '--no-tags', '--no-recurse-submodules', '--filter=blob:none', ...args], input, settings);
  }

  /** Runs a command that only reads from the server, and so can be tried again. */
  private async read(command: readonly string[], input?: string, settings?: readonly Setting[]): Promise<string> {
    for (let attempt = 0; ; attempt++) {
      const { succeeded, stdout, stderr } = await this.contact(command, input, settings);
      if (succeeded) return stdout.toString();
      const delay = retryDelays[attempt];
      if (delay === undefined || !isPassingFault(stderr)) {
        throw new Refusal(undefined, `Git could not fetch from the repository: ${stderr.trim()}`, fetchAdvice(stderr));
      }
      await sleep(delay);
    }
  }

  /** Node's extra authorities would replace git's own, so they are tried only when those do not know the server. */
  private async contact(
    command: readonly string[],
    input?: string,
    settings: readonly Setting[] = [],
  ): Promise<GitResult> {
    const result = await this.git.withSettings(settings).attempt(command, input);
    const trusting = !result.succeeded && isUntrusted(result.stderr) && trustingNodeAuthorities(this.git);
    if (!trusting) return result;
    const second = await trusting.withSettings(settings).attempt(command, input);
    if (second.succeeded) this.git = trusting;
    return second;
  }
}
