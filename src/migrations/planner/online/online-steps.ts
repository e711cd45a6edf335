// The online forms of single steps. Those that run outside a transaction can be run again, and what they make has a
// temporary name until the swap, so that they never take over or drop an object that the templates do not know.
import { deferralClause } from '../../../postgres/constraints';
import { displayName } from '../../../schema/model';
import { hashedName } from '../../../schema/names/object-names';
import { quoteName, quoteNames, quoteQualified } from '../../../schema/names/quoting';
import { storageTypes } from '../../../schema/types/storage-types';
import type { StoredName } from '../../record-format';
import { isSlow } from '../locks/lock-marks';
import type { PlannedHazard, Step } from '../migration-builder';
import type { Alteration, ConstraintStep } from './step-kinds';

export function plainStep(...sql: string[]): Step {
  return { changes: [], sql };
}

export function inTransaction(steps: readonly Step[]): Step[] {
  return steps.length === 0 ? [] : [plainStep('BEGIN;'), ...steps, plainStep('COMMIT;')];
}

function alter(table: StoredName, action: string): string {
  return `ALTER TABLE ${quoteQualified(table)} ${action};`;
}

/** The step's failures, for the statement that now reads the rows. */
function failures({ hazards = [] }: Step): PlannedHazard[] {
  return hazards
    .filter((hazard) => !isSlow(hazard))
    .map((hazard) => ({ ...hazard, message: `${hazard.message} Then mend the rows, and run this file again.` }));
}

function isAddition(statement: string): boolean {
  return /^(CREATE (UNIQUE )?INDEX |ALTER TABLE .* ADD CONSTRAINT )/s.test(statement);
}

/** Replaces the statement that adds the constraint, and keeps those that protect it. */
function withAddition({ step }: ConstraintStep, replace: (statement: string) => string): Step {
  return {
    ...step,
    hazards: [],
    rows: undefined,
    sql: step.sql.map((each) => (isAddition(each) ? replace(each) : each)),
  };
}

function indexName({ table, constraint }: ConstraintStep, age: 'new' | 'old'): StoredName {
  return { schema: table.schema, name: hashedName(constraint.name, constraint.name, `_${age}_tmp`) };
}

export function buildIndex(add: ConstraintStep): Step {
  const { step, table, constraint } = add;
  const temporary = indexName(add, 'new');
  const opening = `CREATE ${constraint.kind !== 'index' || constraint.unique ? 'UNIQUE ' : ''}INDEX`;
  const nulls = constraint.kind === 'unique' && constraint.nullsNotDistinct ? ' NULLS NOT DISTINCT' : '';
  const definition =
    'columns' in constraint
      ? `ON ${quoteQualified(table)} (${quoteNames(constraint.columns)})${nulls};`
      : step.sql.find(isAddition)?.slice(`${opening} ${quoteName(constraint.name)} `.length);
  const sql = [
    `DROP INDEX CONCURRENTLY IF EXISTS ${quoteQualified(temporary)};`,
    `${opening} CONCURRENTLY ${quoteName(temporary.name)} ${definition}`,
  ];
  return { changes: [], sql, hazards: failures(step) };
}

/** Gives the built index its name, or makes it the key. */
export function adoptIndex(add: ConstraintStep): Step {
  const { table, constraint } = add;
  const temporary = indexName(add, 'new');
  const name = quoteName(constraint.name);
  if (constraint.kind === 'index') {
    return { ...withAddition(add, () => `ALTER INDEX ${quoteQualified(temporary)} RENAME TO ${name};`), changes: [] };
  }
  const key = `${constraint.kind.toUpperCase()} USING INDEX ${quoteName(temporary.name)}`;
  const deferral = deferralClause(constraint.kind === 'unique' ? constraint.deferral : undefined);
  return withAddition(add, () => alter(table, `ADD CONSTRAINT ${name} ${key}${deferral}`));
}

/** Frees the old index's name for its successor. */
export function setIndexAside(drop: ConstraintStep): Step {
  const index = quoteQualified({ schema: drop.table.schema, name: drop.constraint.name });
  return plainStep(`ALTER INDEX ${index} RENAME TO ${quoteName(indexName(drop, 'old').name)};`);
}

export function dropIndex(drop: ConstraintStep, isSetAside: boolean): Step {
  const index = isSetAside ? indexName(drop, 'old') : { schema: drop.table.schema, name: drop.constraint.name };
  return plainStep(`DROP INDEX CONCURRENTLY IF EXISTS ${quoteQualified(index)};`);
}

export function addNotValid(add: ConstraintStep): Step {
  return withAddition(add, (statement) => `${statement.slice(0, -1)} NOT VALID;`);
}

export function validate({ step, table, constraint }: ConstraintStep): Step[] {
  const sql = [alter(table, `VALIDATE CONSTRAINT ${quoteName(constraint.name)}`)];
  return [{ changes: [], sql, hazards: failures(step), rows: step.rows }];
}

/** It must not be the name that PostgreSQL 18 gives the NOT NULL itself. */
function nullCheckName({ table, column }: Alteration): string {
  return quoteName(hashedName(`${table.name}_${column}`, `${displayName(table)}.${column}`, '_tmp'));
}

export function addNullCheck(tightened: Alteration, { isRepeatable }: { isRepeatable: boolean }): Step {
  const { table, column, to } = tightened;
  const name = nullCheckName(tightened);
  // On a composite type, IS NOT NULL asks about each of its fields.
  const isScalar = to.enum || to.type.endsWith('[]') || storageTypes.has(to.type.replace(/\(.*/, ''));
  const test = `${quoteName(column)} ${isScalar ? 'IS NOT NULL' : 'IS DISTINCT FROM NULL'}`;
  const drop = isRepeatable ? `DROP CONSTRAINT IF EXISTS ${name}, ` : '';
  return plainStep(alter(table, `${drop}ADD CONSTRAINT ${name} CHECK (${test}) NOT VALID`));
}

export function validateNullCheck(tightened: Alteration): Step {
  const sql = [alter(tightened.table, `VALIDATE CONSTRAINT ${nullCheckName(tightened)}`)];
  return { changes: [], sql, hazards: failures(tightened.step) };
}

/** The valid check spares SET NOT NULL its scan. */
export function setNotNull(tightened: Alteration): Step[] {
  const drop = alter(tightened.table, `DROP CONSTRAINT ${nullCheckName(tightened)}`);
  return [{ ...tightened.step, hazards: [] }, plainStep(drop)];
}
