// From a catalog to templates, objects and stubs: tries again until `generate` would accept them all.
import type { Catalog } from '../database/catalog/catalog';
import type { DatabaseObject } from '../schema/database-objects';
import type { QualifiedName, Schema } from '../schema/model';
import { databaseWideKey, objectKey } from '../schema/names/object-keys';
import { quoteName } from '../schema/names/quoting';
import { type Diagnostic, errorsAmong, Refusal } from '../syntax/diagnostic';
import type { Source } from '../syntax/source';
import { Attempt, type Omission } from './attempt';
import { clientKeyWarnings } from './client-keys';
import type { TemplateFile } from './declarations/layout';
import { misreadPieces, type PieceFault, refusedObjects, refusedPieces } from './faults';
import { objectFiles, type SqlDestination } from './objects/object-files';
import { lossesOf, lostOwnerOf, withFreeSequences } from './objects/object-sql';
import { secretWarnings } from './objects/secrets';
import { withWithheldRights } from './objects/withheld-rights';
import { Scope } from './scope';
import { Inventory } from './selection/inventory';
import { Selection, type Wishes } from './selection/selection';
import { leaveOutBrokenTriggers, leaveOutUnfit } from './selection/unfit-objects';
import type { ImportSettings } from './settings';
import { saidBy } from './template-keys';
import { templateShortfalls } from './unmatched-tables';
import { writeTemplates } from './write-templates';

export interface ImportedFiles {
  readonly templates: readonly Source[];
  readonly objects: readonly Source[];
  readonly stubs: readonly Source[];
}

/** What `generate` would make of something. It has no schema after an error. */
export interface Trial {
  readonly schema?: Schema;
  readonly diagnostics: readonly Diagnostic[];
}

/** The project that the files will join. */
export interface Destination extends ImportSettings {
  /** What its own templates define. */
  readonly existing: Schema;
  /** The names of what its own stubs describe. */
  readonly stubbed: readonly QualifiedName[];
  readonly objects: SqlDestination;
  readonly stubs: SqlDestination;
  pathOf(fileName: string): string;
  /** The keys of what its own objects state. They may stand on a table that is about to be imported. */
  statedKeys(templates: () => readonly Source[]): Promise<readonly string[]>;
  /** With these added to its own templates, and without the engine. */
  tryTemplates(sources: readonly Source[]): Trial;
  tryAll(files: ImportedFiles): Promise<Trial>;
}

export interface Imported extends ImportedFiles {
  readonly counts: { readonly tables: number; readonly enums: number; readonly objects: number };
  readonly omissions: readonly Omission[];
  /** The roles that the objects name, as SQL. */
  readonly roles: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

interface Templates {
  readonly files: ReadonlyMap<string, TemplateFile>;
  readonly sources: readonly Source[];
  readonly schema: Schema;
  readonly omissions: readonly Omission[];
}

/** An error that no other form mends, and no leaving out. */
function refuse([fault]: readonly Diagnostic[]): never {
  throw new Refusal(fault?.span ?? fault?.path, fault?.message ?? '', `Nothing was imported. ${fault?.hint}`);
}

function rolesOf(objects: readonly DatabaseObject[]): string[] {
  const named = objects.flatMap(({ facts }) => facts?.grantee ?? facts?.roles?.match(/(?:"[^"]*"|[^", ])+/g) ?? []);
  return [...new Set(named)].filter((role) => role !== 'PUBLIC' && role !== 'CURRENT_USER').sort();
}

/** Another stub, or an `unmanaged` template, may bring the same schema. */
function withTheirSchemas(stubs: readonly DatabaseObject[], inventory: Inventory): DatabaseObject[] {
  const names = [...new Set(stubs.map(({ schema }) => schema))].filter((name) => name !== 'public');
  const schemas = names.flatMap((name) => inventory.get(databaseWideKey('schema', name)) ?? []);
  return [
    ...schemas.map((each) => ({ ...each, sql: `CREATE SCHEMA IF NOT EXISTS ${quoteName(each.name)}` })),
    ...stubs,
  ];
}

class DatabaseImport {
  private readonly inventory: Inventory;
  private readonly selection: Selection;
  /** Why a form was refused, by its piece's key. */
  private readonly refusals = new Map<string, string>();

  constructor(
    private readonly catalog: Catalog,
    private readonly destination: Destination,
    wishes: Wishes,
    stated: readonly string[],
  ) {
    const said = saidBy(destination.existing, catalog);
    const objects = withFreeSequences(withWithheldRights(catalog.objects, catalog.owners), said);
    this.inventory = new Inventory(objects, new Set([...said, ...stated]));
    this.selection = new Selection(catalog, this.inventory, wishes, destination);
    this.selection.skipUnwanted();
    leaveOutUnfit(this.inventory, catalog);
  }

  private ruleOut(faults: readonly PieceFault[]): void {
    const firstStage = faults.reduce((lowest, { piece }) => Math.min(lowest, piece.stage), Number.POSITIVE_INFINITY);
    for (const { piece, message } of faults) {
      if (piece.stage === firstStage && !this.refusals.has(piece.key)) this.refusals.set(piece.key, message);
    }
  }

  /** Each round rules out one of finitely many forms, or leaves something out. */
  templates(): Templates {
    const { catalog, destination, inventory, selection } = this;
    for (;;) {
      while (leaveOutBrokenTriggers(inventory));
      selection.update();
      const attempt = new Attempt(this.refusals);
      const written = writeTemplates(
        new Scope(catalog, destination, inventory, selection, attempt),
        destination.existing,
      );
      const files = new Map(written.map((file) => [destination.pathOf(file.fileName), file]));
      const sources = [...files].map(([path, { text }]) => ({ path, text }));
      const { schema, diagnostics } = destination.tryTemplates(sources);
      const faults = schema ? misreadPieces(written, schema) : refusedPieces(files, errorsAmong(diagnostics));
      this.ruleOut(faults);
      if (faults.length > 0) continue;
      if (!schema) refuse(errorsAmong(diagnostics));
      const lost = attempt.omissions.filter(
        ({ extent, subject, reason = '' }) => extent === 'whole' && inventory.leaveOut(subject, reason),
      );
      if (lost.length === 0) return { files, sources, schema, omissions: attempt.omissions };
    }
  }

  private omissions(templates: Templates, objects: readonly DatabaseObject[]): Omission[] {
    const { inventory, selection, catalog, destination } = this;
    const described = inventory.objects.filter(
      (object) =>
        selection.isDescribed(object) && inventory.isOpen(object.key) && !object.parent && object.kind !== 'schema',
    );
    const said = saidBy(templates.schema, this.catalog);
    // The inventory lists what it has left out, and nothing of a table that is not the project's own is lost.
    const isLoss = ({ subject }: Omission): boolean => {
      const object = inventory.get(subject);
      return !object || (inventory.isOpen(subject) && selection.isOwn(object));
    };
    return [
      ...selection.omissions(),
      ...templates.omissions.filter(isLoss),
      ...templateShortfalls(destination.existing, catalog),
      ...objects.flatMap((object) => [...lossesOf(object), ...lostOwnerOf(object, catalog.owners.get(object.key))]),
      ...described.map(({ key }): Omission => {
        return { subject: key, extent: 'described', reason: said.has(key) ? 'an `unmanaged` template' : 'a stub' };
      }),
    ];
  }

  async run(): Promise<Imported> {
    const { destination, inventory, selection } = this;
    for (;;) {
      const templates = this.templates();
      const said = saidBy(templates.schema, this.catalog);
      const rest = inventory.objects.filter(({ key }) => selection.isWanted(key) && !said.has(key));
      const own = rest.filter((object) => selection.isOwn(object));
      const outside = rest.filter((object) => !selection.isOwn(object) && object.kind !== 'schema');
      const files = {
        templates: templates.sources,
        objects: objectFiles(own, inventory, destination.objects, destination.defaultSchema),
        stubs: objectFiles(
          withTheirSchemas(outside, inventory),
          inventory,
          destination.stubs,
          destination.defaultSchema,
        ),
      };
      const errors = errorsAmong((await destination.tryAll(files)).diagnostics);
      const objectFaults = refusedObjects([...files.objects, ...files.stubs], errors);
      const pieceFaults = refusedPieces(templates.files, errors);
      this.ruleOut(pieceFaults);
      for (const { object, message } of objectFaults)
        inventory.leaveOut(object.key, `the embedded PostgreSQL cannot take it. ${message}`);
      if (pieceFaults.length + objectFaults.length > 0) continue;
      if (errors.length > 0) refuse(errors);
      const declared = [...templates.files.values()].flatMap(({ declares }) => declares ?? []);
      const isOwn = (key: string): boolean => {
        const object = inventory.get(key);
        return !object || selection.isOwn(object);
      };
      const count = (kind: 'table' | 'enum'): number =>
        declared.filter((each) => each.kind === kind && isOwn(objectKey(kind, each))).length;
      const tables = templates.schema.tables.filter(({ span }) => templates.files.has(span.source.path));
      return {
        ...files,
        counts: { tables: count('table'), enums: count('enum'), objects: own.length },
        omissions: this.omissions(templates, own),
        roles: rolesOf(own),
        warnings: [...clientKeyWarnings(tables, this.catalog), ...secretWarnings(Object.values(files).flat())],
      };
    }
  }
}

export async function importDatabase(catalog: Catalog, destination: Destination, wishes: Wishes): Promise<Imported> {
  const beside = (stated: readonly string[]): DatabaseImport =>
    new DatabaseImport(catalog, destination, wishes, stated);
  return beside(await destination.statedKeys(() => beside([]).templates().sources)).run();
}
