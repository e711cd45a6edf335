// What `import` prints: all that it passed over, what it wrote, and the commands that come next.
import type { Omission } from '../import/attempt';
import type { Imported } from '../import/import-database';
import { configFileName } from '../project/files/file-tree';
import { counted } from '../project/report';
import { compareText } from '../syntax/source';
import type { ImportFolders } from './import-destination';
import { print } from './terminal';

const headings: Readonly<Record<Omission['extent'], string>> = {
  whole: 'Not imported',
  part: 'Imported in part',
  described: 'Only described, so a new database needs them first',
};

export function printOmissions(omissions: readonly Omission[]): void {
  for (const [extent, heading] of Object.entries(headings)) {
    const lines = omissions
      .filter((omission) => omission.extent === extent)
      .map(({ subject, reason }) => `  ${subject}${reason ? `: ${reason}` : ''}`.replaceAll('\n', '\\n'))
      .sort(compareText);
    if (lines.length > 0) print(`${heading} (${lines.length}):\n${lines.join('\n')}\n`);
  }
  if (omissions.some(({ reason }) => reason?.includes('template lacks')))
    print('Before `generate`, add what a template lacks or delete that template, and run `import` again.\n');
}

export function printImported(
  { counts, templates, stubs, roles }: Imported,
  folders: ImportFolders,
  showPath: (path: string) => string,
): void {
  if (templates.length > 0)
    print(
      `Imported ${counted(counts.tables, 'table')} and ${counted(counts.enums, 'enum')} into ${showPath(folders.templates)}/.`,
    );
  if (counts.objects > 0) print(`Imported ${counted(counts.objects, 'object')} into ${showPath(folders.objects)}/.`);
  if (stubs.length > 0) print(`Wrote ${counted(stubs.length, 'stub')} into ${showPath(folders.stubs)}/.`);
  if (roles.length > 0) print(`A new server needs these roles before the first migration: ${roles.join(', ')}.`);
}

export interface ProjectState {
  /** Whether `init` would still write its configuration. */
  readonly awaitsInit: boolean;
  readonly hasMigrations: boolean;
  /** The name of its newest migration. */
  readonly lastMigration?: string;
}

/** A baseline records every pending file, so a project that has a history must catch up with it first. */
export function printNextSteps({ awaitsInit, hasMigrations, lastMigration }: ProjectState): void {
  if (!hasMigrations) {
    const setUp = awaitsInit ? 'run `lazy-elephant init`' : `set "migrations" in ${configFileName}`;
    print(
      `Next: run \`lazy-elephant generate\`. For migrations, ${setUp} first, and \`lazy-elephant apply --baseline\` last.`,
    );
  } else if (lastMigration === undefined) {
    print('Next: run `lazy-elephant generate`, then `lazy-elephant apply --baseline`.');
  } else {
    print(`Next: run \`lazy-elephant generate\`, and check that its migration makes only what was imported.
A database that lacks these things takes a plain \`lazy-elephant apply\`. On each that has them already, run:
    lazy-elephant apply --to ${lastMigration}
    lazy-elephant apply --baseline
    lazy-elephant verify`);
  }
}
