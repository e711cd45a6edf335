// Writes keys, foreign keys and checks, on a column's line where they fit.
import type { CatalogConstraint } from '../../database/catalog/catalog';
import { keyOf, type QualifiedName } from '../../schema/model';
import { partKey } from '../../schema/names/object-keys';
import { inTable } from '../attempt';
import type { Scope } from '../scope';
import { MaskedSql, namePattern } from '../sql/masked-sql';
import { tidyCondition } from '../sql/tidy-sql';
import { hasKey, type ObjectName } from './object-forms';
import type { Placement, TableBody } from './table-body';

/** A table that a foreign key can point at. */
export interface Target {
  readonly reference: string;
  /** Template names by SQL name. */
  readonly columns: ReadonlyMap<string, { readonly word: string }>;
}

const suffixes = { 'primary key': 'pkey', 'unique constraint': 'key', 'foreign key': 'fkey', check: 'check' } as const;
const actions: Readonly<Record<string, string>> = { r: 'restrict', c: 'cascade', n: 'set null', d: 'set default' };

/** A longer check reads better on a line of its own. */
const longestInlineCheck = 80;

function clauses(...parts: readonly (string | false | null | undefined)[]): string {
  return parts.map((part) => (part ? ` ${part}` : '')).join('');
}

function primaryKey(body: TableBody, { columns }: CatalogConstraint): Placement[] {
  const marked = body.table.columns.map(({ name }) => name).filter((name) => columns.includes(name));
  const lines = columns.flatMap((name) => body.columns.get(name) ?? []);
  const marks: Placement = { slot: 'pk', text: 'pk', columns: lines };
  return [
    ...(marked.every((name, index) => name === columns[index]) ? [marks] : []),
    { slot: 'pk', text: `pk (${body.words(columns)})` },
  ];
}

function unique(body: TableBody, { columns, deferral, nullsNotDistinct }: CatalogConstraint): Placement[] {
  const options = clauses(nullsNotDistinct && 'nulls [not distinct]', deferral);
  const list = `(${body.words(columns)})`;
  return [...body.inline('uq', `uq${options}`, columns), { slot: 'uq', text: `uq ${list}${options}` }];
}

function foreignKey(body: TableBody, key: CatalogConstraint, target: Target): Placement[] {
  const [onDelete, onUpdate] = [actions[key.onDelete], actions[key.onUpdate]];
  const options = clauses(onDelete && `ondelete [${onDelete}]`, onUpdate && `onupdate [${onUpdate}]`, key.deferral);
  const words = key.targetColumns.map((name) => target.columns.get(name)?.word);
  const text = `${target.reference}(${words.join(', ')})${options}`;
  return [
    ...body.inline('fk', `fk ${text}`, key.columns),
    { slot: 'fk', text: `fk (${body.words(key.columns)}) ${text}` },
  ];
}

/** `[5..254]`, or `min` and `max`, for a check that is the very one they make. */
function limits(body: TableBody, expression: string, columns: readonly string[]): Placement[] {
  const line = body.columns.get(columns[0] ?? '');
  if (!line || line.has('length') || line.has('range')) return [];
  const isText = line.type.word === 'string';
  const measure = isText ? `char_length\\((?:${namePattern})\\)` : `(?:${namePattern})`;
  const bound = (operator: string): string => `${measure} ${operator} (-?[\\d.]+)`;
  const pattern = new RegExp(`^(?:${bound('>=')}(?: AND (?=.)|$))?(?:${bound('<=')})?$`);
  const [, min, max] = pattern.exec(new MaskedSql(expression).text) ?? [];
  if (isText) return min || max ? body.inline('length', `[${min ? `${min}..` : ''}${max ?? ''}]`, columns) : [];
  // `min` and `max` round a bound to a float's precision, which the check in the database does not.
  const isRounded = (bound = '0'): boolean => bound.includes('.') || Math.fround(Number(bound)) !== Number(bound);
  if (line.type.word === 'float' && [min, max].some((bound) => isRounded(bound))) return [];
  const text = clauses(min && `min [${min}]`, max && `max [${max}]`).trim();
  return text ? body.inline('range', text, columns) : [];
}

function check(body: TableBody, expression: string, { columns }: CatalogConstraint): Placement[] {
  const text = `ck [${expression}]`;
  const inline = text.length <= longestInlineCheck ? body.inline('ck', text, columns) : [];
  return [...limits(body, expression, columns), ...inline, { slot: 'ck', text }];
}

/** One that the template cannot say exactly is left to the objects, but for a primary key, which the C# needs. */
export function importConstraint(
  scope: Scope,
  body: TableBody,
  constraint: CatalogConstraint,
  targets: ReadonlyMap<string, Target>,
): void {
  const { kind, name, columns, expression, targetColumns } = constraint;
  const subject = partKey('constraint', name, body.table);
  const isPrimary = kind === 'primary key';
  const target = constraint.target ? targets.get(keyOf(constraint.target)) : undefined;
  scope.attempt.loseSettings(subject, constraint.settings);
  if (!scope.canHold(subject) || (constraint.clauses.length > 0 && !isPrimary)) return;
  if (constraint.target && !targetColumns.every((column) => target?.columns.has(column))) return;
  const object: ObjectName = { table: body.table.name, name, columns, suffix: suffixes[kind] };
  if (target) {
    const pointsAt = (table: QualifiedName | null, names: readonly string[]): string =>
      [table && keyOf(table), ...names].join('\0');
    const holds = inTable(({ foreignKeys }) =>
      hasKey(
        foreignKeys.filter(
          (key) => pointsAt(key.target, key.targetColumns) === pointsAt(constraint.target, targetColumns),
        ),
        object,
      ),
    );
    body.place(object, foreignKey(body, constraint, target), { subject, stage: 'foreignKey', holds });
  } else if (expression) {
    const sql = tidyCondition(expression, constraint.fullExpression, body.table.columns);
    const holds = inTable(({ checks }) => checks.some((built) => built.name === name));
    body.place(object, check(body, sql, constraint), { subject, stage: 'attribute', holds });
  } else {
    const holds = inTable((built) => hasKey([built.primaryKey, ...built.uniques], object));
    const placements = isPrimary ? primaryKey(body, constraint) : unique(body, constraint);
    body.place(object, placements, { subject, stage: 'attribute', settings: constraint.clauses, holds });
  }
}
