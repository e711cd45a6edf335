import { mendCommand } from '../../project/report';

/** The version that the workflow asked for, so that a pinned workflow is not told to upgrade its files. */
function ownVersion({ GITHUB_ACTION_REPOSITORY: repository, GITHUB_ACTION_REF: ref = '' }: NodeJS.ProcessEnv): string {
  return repository === 'lazy-elephant/action' && /^(v[\d.]+|[\da-f]{40})$/.test(ref) ? ref : 'v1';
}

/**
 * Regenerates, for a reader who has installed nothing. npm 12 needs `--allow-git`, and npm 11.12 refuses the package
 * under the narrower `root`.
 */
export function npxMendCommand(directory: string): string {
  const launcher = `npx --allow-git=all -p github:lazy-elephant/action#${ownVersion(process.env)} lazy-elephant`;
  return mendCommand(directory, launcher);
}
