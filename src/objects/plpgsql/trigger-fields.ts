// PostgreSQL does not look inside PL/pgSQL, so a trigger that uses a field which its table lacks fails only when it fires.

import { isFormerName } from '../../queries/faults/schema-changes';
import { codeTokens, isToken, type Token } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import type { Table } from '../../schema/model';
import { objectKey } from '../../schema/names/object-keys';
import { quoteName } from '../../schema/names/quoting';
import { closest, type Diagnostic, error, type Place } from '../../syntax/diagnostic';
import { isSchemaObject, lineInBody, spanInBody } from './body-spans';
import { branchesByTable, expectsMissing } from './branching';
import { type RowField, rowFields } from './row-fields';

/** `start` and `end` are the offsets of the field's name in the function's body. */
export interface TriggerFieldFault extends RowField {
  readonly routine: DatabaseObject;
  readonly trigger: DatabaseObject;
  /** Those that the trigger's table or view does have. */
  readonly columns: readonly string[];
}

/** Nothing for a table that is not known, whose triggers are then taken to be right. */
type ColumnsOf = (parentKey: string) => readonly string[] | undefined;

const systemColumns = ['ctid', 'xmin', 'xmax', 'cmin', 'cmax', 'tableoid'];

/** PostgreSQL cuts a name at 63 bytes. */
function hasField(columns: readonly string[], field: string): boolean {
  const cut = new TextDecoder().decode(new TextEncoder().encode(field).slice(0, 63), { stream: true });
  return columns.includes(cut) || systemColumns.includes(cut);
}

/** Whether the triggers of every table have the same times, events and levels. */
function fireAlike(triggers: readonly DatabaseObject[]): boolean {
  const words = ['before', 'after', 'instead', 'insert', 'update', 'delete', 'truncate', 'row'];
  const timesOn = ({ parent }: DatabaseObject): string => {
    const tokens = triggers.filter((trigger) => trigger.parent === parent).flatMap(({ sql }) => codeTokens(sql));
    return words.filter((word) => tokens.some((token) => isToken(token, word))).join();
  };
  return new Set(triggers.map(timesOn)).size === 1;
}

function faultsIn(
  routine: DatabaseObject,
  triggers: readonly DatabaseObject[],
  columnsOf: ColumnsOf,
): TriggerFieldFault[] {
  const tokens: Token[] = codeTokens(routine.facts?.body ?? '');
  const tables = triggers.map(({ parent }) => columnsOf(parent ?? ''));
  const branches = branchesByTable(tokens, fireAlike(triggers));
  // The function's SET clause can say so too.
  const columnsWin = /\buse_column\b/i.test(routine.sql);
  const fields = rowFields(tokens, columnsWin).filter(({ field }) => {
    const isForAnother = branches && tables.some((columns) => !columns || hasField(columns, field));
    return !isForAnother && !expectsMissing(tokens, field);
  });
  return triggers.flatMap((trigger, index) => {
    const columns = tables[index];
    if (!columns) return [];
    return fields
      .filter(({ field }) => !hasField(columns, field))
      .map((use) => ({ ...use, routine, trigger, columns }));
  });
}

/**
 * For each trigger, each `NEW.x` or `OLD.x` of its function that its table or view lacks. Where the function branches
 * on its table, it is enough that one of its tables has the field.
 */
export function triggerFieldFaults(objects: readonly DatabaseObject[], columnsOf: ColumnsOf): TriggerFieldFault[] {
  const triggers = objects.filter(({ kind }) => kind === 'trigger');
  return objects.flatMap((routine) => {
    if (routine.facts?.language !== 'plpgsql') return [];
    const callers = triggers.filter(({ facts }) => facts?.function === routine.key);
    return callers.length > 0 ? faultsIn(routine, callers, columnsOf) : [];
  });
}

function lacking({ trigger, field }: TriggerFieldFault): string {
  return `${trigger.parent} has no column ${quoteName(field)}, so trigger ${quoteName(trigger.name)} fails when it gets there`;
}

/** The error for a function that no objects file states, such as one of a replayed migration. */
export function replayedFieldError(fault: TriggerFieldFault, place?: Place): Diagnostic {
  const { routine, row, field } = fault;
  return error(
    place,
    `Line ${lineInBody(routine, fault)} of ${routine.key} uses \`${row}.${quoteName(field)}\`, but ${lacking(fault)}.`,
    'Move the function into an `objects` folder and correct it there, or replace it in a hand-written migration.',
  );
}

/** `table` is the trigger's, if a template declares it. */
function statedFieldError(fault: TriggerFieldFault, table: Table | undefined): Diagnostic {
  const { routine, trigger, row, field, columns } = fault;
  if (!isSchemaObject(routine)) return replayedFieldError(fault, isSchemaObject(trigger) ? trigger.span : undefined);
  const renamed = table?.columns.find(({ was }) => isFormerName(was, field));
  const similar = closest(field, columns)?.word;
  let hint = 'If the column was renamed, write its new name here. If it was dropped, take it out of the function.';
  if (renamed) hint = `The template renames it, so write \`${quoteName(renamed.name)}\` here.`;
  else if (similar !== undefined) hint = `Did you mean \`${quoteName(similar)}\`?`;
  const message = `\`${row}.${quoteName(field)}\` does not exist: ${lacking(fault)}.`;
  return { ...error(spanInBody(routine, fault), message, hint), cause: (renamed ?? table)?.span };
}

/** One error for each place in an objects file, however many triggers get there. */
export function triggerFieldErrors(faults: readonly TriggerFieldFault[], tables: readonly Table[] = []): Diagnostic[] {
  const isFirst = (fault: TriggerFieldFault, index: number): boolean =>
    faults.findIndex(({ routine, start }) => routine === fault.routine && start === fault.start) === index;
  const tableOf = ({ trigger }: TriggerFieldFault): Table | undefined =>
    tables.find((table) => objectKey('table', table) === trigger.parent);
  return faults.filter(isFirst).map((fault) => statedFieldError(fault, tableOf(fault)));
}
