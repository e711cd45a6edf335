// The SQL that gives the engine what a query can see of the Schema. Whatever the query does not mention, or cannot
// tell from a stand-in, is left out: that is quicker, and no default or check needs a function that the engine lacks.
import { foreignKeyBody, primaryKeyBody, uniqueBody } from '../../postgres/constraints';
import { createEnum, createExtension, createIndex, createSchema } from '../../postgres/statements';
import type { SchemaObject } from '../../schema/database-objects';
import { type Column, type EnumType, keyOf, type QualifiedName, type Schema, type Table } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { standardSpelling } from '../../schema/types/collations';
import { readQualifiedName } from '../../schema/types/sql-types';
import { storageTypes } from '../../schema/types/storage-types';
import { asAllManaged } from '../../schema/unmanaged';
import type { Span } from '../../syntax/source';
import { codeTokens, isToken, nameOfToken } from '../sql/tokens';
import { MentionIndex, mentions, type Words, wordsOf } from './mentions';
import { ObjectIndex, objectSql } from './object-index';

/** In the order of loading. A `placeholder` counts only if no stub or extension has made its object. */
export type Stage = 'schema' | 'extension' | 'type' | 'placeholder' | 'table' | 'index' | 'foreign key' | 'object';

export interface Definition {
  readonly stage: Stage;
  readonly sql: string;
  /** The declaration to blame if it fails. Without one, a failure is left for the query that needs the object. */
  readonly span?: Span;
  /** Of an object: it comes after those of a lower rank. */
  readonly rank?: number;
}

/** A type that is neither built in nor an enum of the templates. */
export function isMadeElsewhere({ type }: Pick<Column, 'type'>): boolean {
  return type.value.kind !== 'enum' && !storageTypes.has(type.storage.name);
}

/** A domain that is no object is unknown to the engine, and its base type stands in. */
function columnSql(column: Column, hasObjectType: boolean): string {
  const { name, type, nullable, sequence, generated } = column;
  const isStandIn = !hasObjectType && (isMadeElsewhere(column) || type.isDomain);
  const sqlType = isStandIn ? `${type.storage.name}${type.array ? '[]' : ''}` : type.sql;
  // PostgreSQL takes a bare NULL for no default at all.
  const anyValue = `(COALESCE(NULL::${sqlType}))`;
  let value = sequence || column.default ? ` DEFAULT ${anyValue}` : '';
  if (generated) value = ` GENERATED ALWAYS AS ${anyValue} STORED`;
  else if (sequence?.kind === 'identity always') {
    value = ` GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME ${quoteName(sequence.name)})`;
  }
  // Plain storage saves making a TOAST table and its index.
  return `${quoteName(name)} ${sqlType} STORAGE PLAIN${nullable ? '' : ' NOT NULL'}${value}`;
}

function enumDefinition(type: EnumType): Definition {
  const labels = type.members.map(({ label }) => label);
  return { stage: 'type', sql: createEnum(type, labels), span: type.span };
}

function schemaDefinition({ schema }: Pick<QualifiedName, 'schema'>): Definition[] {
  return schema === 'public' ? [] : [{ stage: 'schema', sql: createSchema(schema) }];
}

/** An enum without labels can be compared and stored, and no more is known of such a type. */
function typeDefinitions(column: Column): Definition[] {
  const { value, storage } = column.type;
  if (value.kind === 'enum' && value.enum.stored === 'native')
    return [...schemaDefinition(value.enum), enumDefinition(value.enum)];
  const name = isMadeElsewhere(column) ? readQualifiedName(storage.name.replaceAll('""', '')) : undefined;
  return name
    ? [...schemaDefinition(name), { stage: 'placeholder', sql: `CREATE TYPE ${storage.name} AS ENUM ();` }]
    : [];
}

function addConstraint(table: Table, name: string, body: string): string {
  return `ALTER TABLE ${quoteQualified(table)} ADD CONSTRAINT ${quoteName(name)} ${body};`;
}

/** Keys matter to ON CONFLICT, and the primary key to GROUP BY. A foreign key needs one to point at. */
function keyDefinitions(table: Table, words: Words): Definition[] {
  const needsAll = ['conflict', 'references', 'truncate'].some((word) => words.has(word));
  const add = (name: string, body: string): string => addConstraint(table, name, body);
  const { primaryKey } = table;
  const statements = [
    ...(primaryKey && (needsAll || words.has('group')) ? [add(primaryKey.name, primaryKeyBody(primaryKey))] : []),
    ...(needsAll ? table.uniques.map((key) => add(key.name, uniqueBody(key))) : []),
    ...(needsAll ? table.indexes.filter(({ unique }) => unique).map((index) => createIndex(table, index)) : []),
  ];
  return statements.map((sql) => ({ stage: 'index', sql }));
}

export class SchemaDefinitions {
  private readonly tables = new MentionIndex<Table>();
  private readonly others = new MentionIndex<readonly Definition[]>();
  private readonly collations = new Set<string | undefined>();
  private readonly ofTables = new Map<Table, readonly Definition[]>();
  private readonly objects: ObjectIndex;

  constructor(readonly schema: Schema) {
    this.objects = new ObjectIndex(schema, this.tables);
    for (const type of schema.enums) {
      if (type.stored === 'native') this.others.add(type.name, [...schemaDefinition(type), enumDefinition(type)]);
    }
    for (const name of schema.schemas) this.others.add(name, schemaDefinition({ schema: name }));
    for (const table of schema.tables) {
      this.tables.add(table.name, table);
      for (const column of table.columns) this.addColumn(table, column);
    }
  }

  tablesIn(sql: string): Table[] {
    return this.tables.mentionedIn(wordsOf(sql));
  }

  /** All that `sql` may depend on. The same definition can come more than once. `stubbed` has the tables of stubs. */
  neededBy(sql: string, stubbed?: ReadonlySet<string | undefined>): Definition[] {
    const { objects, tables } = this.objects.reachOf(wordsOf(sql));
    const objectText = objects.map(({ definition }) => definition).join('\n;');
    const words = wordsOf(`${sql}\n${objectText}`);
    // Most projects have uuid-ossp only for a default.
    const usesUuids = /uuid_/i.test(sql + objectText);
    return [
      ...asAllManaged(this.schema)
        .extensions.filter((name) => name !== 'uuid-ossp' || usesUuids)
        .map((name): Definition => ({ stage: 'extension', sql: createExtension(name) })),
      ...this.others.mentionedIn(words).flat(),
      ...(mentions(words, 'collate') ? [sql, objectText].flatMap((text) => this.collationsIn(text)) : []),
      ...tables.flatMap((table) => [
        ...(table.unmanaged && stubbed?.has(keyOf(table)) ? this.additionsTo(table) : this.ofTable(table)),
        ...keyDefinitions(table, words),
      ]),
      ...(words.has('truncate') ? this.referencesTo(tables) : []),
      ...objects.flatMap((object) => this.ofObject(object)),
    ];
  }

  private ofObject(object: SchemaObject): Definition[] {
    const stage = object.kind === 'extension' ? 'extension' : 'object';
    const schema = object.schema && !object.schema.startsWith('pg_') ? schemaDefinition(object) : [];
    if (object.kind === 'schema') return schemaDefinition({ schema: object.name });
    return [...schema, { stage, sql: objectSql(object), rank: this.objects.rankOf(object) }];
  }

  private hasObjectType({ type }: Column): boolean {
    return this.objects.typeNamed(type.sql) !== undefined;
  }

  private addColumn(table: Table, column: Column): void {
    const { sequence, type, collation } = column;
    this.collations.add(collation);
    if (isMadeElsewhere(column) && !this.hasObjectType(column))
      this.others.add(type.storage.name.replace(/^[^.]*\./, ''), typeDefinitions(column));
    if (!sequence) return;
    const sql = `CREATE SEQUENCE ${quoteQualified({ schema: table.schema, name: sequence.name })};`;
    this.others.add(sequence.name, [...schemaDefinition(table), { stage: 'index', sql }]);
  }

  private ofTable(table: Table): readonly Definition[] {
    const known = this.ofTables.get(table);
    if (known) return known;
    const columns = table.columns.map((column) => columnSql(column, this.hasObjectType(column)));
    // Without objects, a key that is an expression may call a function that the engine lacks.
    const key = table.partitionBy?.sql;
    const partitioning = key && (this.schema.objects || !/\(.*\(/.test(key)) ? ` PARTITION BY ${key}` : '';
    const sql = `CREATE TABLE ${quoteQualified(table)} (${columns.join(', ')})${partitioning};`;
    const definitions: Definition[] = [
      ...schemaDefinition(table),
      ...table.columns.filter((column) => !this.hasObjectType(column)).flatMap(typeDefinitions),
      { stage: 'table', sql, span: table.span },
    ];
    this.ofTables.set(table, definitions);
    return definitions;
  }

  /** An unmanaged template may list only some columns, so it adds to a stub of its table and does not replace it. */
  private additionsTo(table: Table): Definition[] {
    const alter = `ALTER TABLE ${quoteQualified(table)} ADD IF NOT EXISTS`;
    return [
      ...this.ofTable(table).filter(({ stage }) => stage !== 'table'),
      ...table.columns.map(
        (column): Definition => ({
          stage: 'object',
          sql: `${alter} ${columnSql(column, this.hasObjectType(column))};`,
        }),
      ),
    ];
  }

  /** A foreign key forbids a TRUNCATE of its target alone. */
  private referencesTo(targets: readonly Table[]): Definition[] {
    const keys = new Set(targets.map(keyOf));
    return this.schema.tables.flatMap((table) =>
      table.foreignKeys
        .filter(({ target }) => keys.has(keyOf(target)))
        .flatMap((key): Definition[] => [
          ...this.objects.reachOf(wordsOf(table.name)).objects.flatMap((object) => this.ofObject(object)),
          ...this.ofTable(table),
          { stage: 'foreign key', sql: addConstraint(table, key.name, foreignKeyBody(key)) },
        ]),
    );
  }

  /** The engine has no locales. A collation that a server brings, or that a column has, gets a stand-in. */
  private collationsIn(sql: string): Definition[] {
    const tokens = codeTokens(sql);
    return tokens.flatMap((token, at): Definition[] => {
      if (!isToken(token, 'collate')) return [];
      const isQualified = isToken(tokens[at + 2], '.');
      const [first = '', , last = first] = tokens.slice(at + 1, at + (isQualified ? 4 : 2)).map(nameOfToken);
      const name = { schema: isQualified ? first : 'public', name: last };
      const isKnown = isQualified
        ? this.collations.has(quoteQualified(name))
        : standardSpelling(last) === last || this.collations.has(quoteName(last));
      const create = `CREATE COLLATION ${quoteQualified(name)} FROM pg_catalog."C";`;
      return isKnown ? [...schemaDefinition(name), { stage: 'placeholder', sql: create }] : [];
    });
  }
}
