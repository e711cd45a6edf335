// Recognises the tables in which other migration tools keep their history.
import type { CatalogTable } from '../../database/catalog/catalog';

interface HistoryTable {
  readonly tool: string;
  /** Names are compared in lower case and without `_`, since naming conventions respell them. */
  readonly name: RegExp;
  /** It has all of these, and no others but those of `mayHave`. */
  readonly has: string;
  readonly mayHave?: string;
}

/** For columns that only this tool would choose, under whatever name it was told to use. */
const anyName = /^/;

const historyTables: readonly HistoryTable[] = [
  { tool: 'EF Core', name: anyName, has: 'migrationid productversion' },
  { tool: 'Entity Framework 6', name: anyName, has: 'migrationid contextkey model productversion' },
  {
    tool: 'Flyway',
    name: anyName,
    has: 'installedrank version description type script checksum installedby installedon executiontime success',
    mayHave: 'versionrank',
  },
  {
    tool: 'Liquibase',
    name: anyName,
    has: 'id author filename dateexecuted orderexecuted exectype md5sum description comments tag liquibase',
    mayHave: 'contexts labels deploymentid',
  },
  { tool: 'Liquibase', name: /changeloglock$/, has: 'id locked lockgranted lockedby' },
  { tool: 'FluentMigrator', name: /^versioninfo$/, has: 'version appliedon', mayHave: 'description' },
  { tool: 'DbUp', name: anyName, has: 'schemaversionsid scriptname applied' },
  { tool: 'DbUp', name: /^schemaversions$/, has: 'id scriptname applied' },
  {
    tool: 'Evolve',
    name: /^changelog$/,
    has: 'id type version description name checksum installedby installedon success',
  },
  { tool: 'golang-migrate', name: /^schemamigrations$/, has: 'version dirty' },
  { tool: 'Ecto', name: /^schemamigrations$/, has: 'version insertedat' },
  { tool: 'Rails or dbmate', name: /^schemamigrations$/, has: 'version' },
  { tool: 'Rails', name: /^arinternalmetadata$/, has: 'key value createdat updatedat' },
  {
    tool: 'Prisma',
    name: /^prismamigrations$/,
    has: 'id checksum migrationname',
    mayHave: 'finishedat logs rolledbackat startedat appliedstepscount',
  },
  { tool: 'goose', name: anyName, has: 'id versionid isapplied tstamp' },
  { tool: 'Alembic', name: /^alembicversion/, has: 'versionnum' },
  { tool: 'Django', name: /^djangomigrations$/, has: 'id app name applied' },
  { tool: 'Knex', name: /migrations$/, has: 'id name batch migrationtime' },
  { tool: 'Knex', name: /migrationslock$/, has: 'islocked', mayHave: 'index' },
  { tool: 'SQLx', name: /^sqlxmigrations$/, has: 'version description installedon success checksum executiontime' },
  { tool: 'Diesel', name: /^dieselschemamigrations$/, has: 'version runon' },
  { tool: 'Sequelize', name: /^sequelizemeta$/, has: 'name', mayHave: 'createdat updatedat' },
  { tool: 'Drizzle', name: /^drizzlemigrations$/, has: 'id hash createdat' },
  { tool: 'node-pg-migrate', name: /^pgmigrations$/, has: 'id name runon' },
  { tool: 'Laravel', name: /^migrations$/, has: 'id migration batch' },
  { tool: 'TypeORM', name: /^(typeorm)?migrations$/, has: 'id timestamp name' },
  { tool: 'Doctrine', name: /migrationversions$/, has: 'version executedat', mayHave: 'executiontime' },
];

function folded(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

/** The tool whose history this table holds. A user's own table of such a name has other columns. */
export function historyToolOf(table: Pick<CatalogTable, 'name' | 'columns'>): string | undefined {
  const columns = table.columns.map(({ name }) => folded(name));
  return historyTables.find(({ name, has, mayHave }) => {
    const required = has.split(' ');
    const allowed = [...required, ...(mayHave?.split(' ') ?? [])];
    return (
      name.test(folded(table.name)) &&
      required.every((column) => columns.includes(column)) &&
      columns.every((column) => allowed.includes(column))
    );
  })?.tool;
}
