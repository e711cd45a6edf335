// From the views among a project's objects to their read-only models. Whatever a view holds, it gets one.
import type { SchemaObject } from '../../schema/database-objects';
import type { ColumnType, Schema } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { type SchemaOptions, shown } from '../../schema/resolution';
import { scalarColumnType } from '../../schema/types/column-types';
import { type Diagnostic, error, unknownWord, warning } from '../../syntax/diagnostic';
import type { ColumnFacts } from '../analysis/facts';
import type { Answer, Question } from '../ask-engine';
import type { Value, View, ViewColumn } from '../model';
import { propertyName } from '../names';
import type { TypeReader } from '../resolve/declared-types';
import { type ValueOverride, withOverride } from '../resolve/overrides';
import type { ValueTypes } from '../resolve/value-types';
import { readViewDirectives, type ViewDirectives } from './view-directives';
import { commentsAmong, indexesAmong } from './view-parts';

export interface PendingView {
  readonly object: SchemaObject;
  /** Its comments and indexes. */
  readonly parts: readonly SchemaObject[];
  readonly directives: ViewDirectives;
  readonly question: Question;
}

/** The views that get a class. */
export function pendingViews({ objects }: Schema, options: SchemaOptions, diagnostics: Diagnostic[]): PendingView[] {
  const list = objects?.list ?? [];
  const parts = new Map<string, SchemaObject[]>();
  for (const part of list.filter(({ kind }) => kind === 'comment' || kind === 'index')) {
    const { parent = '' } = part;
    parts.set(parent, [...(parts.get(parent) ?? []), part]);
  }
  return list
    .filter(({ kind }) => kind === 'view' || kind === 'materialized view')
    .map((object) => ({
      object,
      parts: parts.get(object.key) ?? [],
      directives: readViewDirectives(object.span, options, diagnostics),
      question: { sql: `SELECT * FROM ${quoteQualified(object)}`, nullable: [], span: object.span },
    }))
    .filter(({ directives }) => !directives.hasNoClass);
}

/** A whole value as its text, which is cast when it is selected. */
function asText({ sql }: Pick<ColumnType, 'sql'>): ColumnType {
  return { ...scalarColumnType('string'), storage: { name: sql, modifiers: [] }, sql };
}

interface Typing {
  readonly types: ValueTypes;
  readonly reader: TypeReader;
}

interface NamedValue extends Value {
  readonly name: string;
  /** A converter that suits only some of its values. */
  readonly doubt?: string;
}

/** Where a query would be refused, since C# could not read the value, a view's column is text. */
function inferredValue(facts: ColumnFacts, types: ValueTypes): NamedValue {
  const { name, nullable, nullableElements, hasConstants, origins, excess } = facts;
  const plain = types.plain(facts.type);
  if (excess) return { name, type: asText(plain), nullable, nullableElements: false };
  const doubt = types.partialConverter(facts, hasConstants);
  const typed = doubt ? { type: plain } : types.of(facts, hasConstants);
  return { ...typed, name, nullable, nullableElements, isComputed: origins.length === 0, doubt };
}

/** Where the engine cannot make the view, as when it casts to a type of PostGIS, its columns' types are all there is. */
function valuesOf(
  { object }: PendingView,
  answer: Answer | undefined,
  { types, reader }: Typing,
): NamedValue[] | undefined {
  if (answer && 'facts' in answer) return answer.facts.columns.map((facts) => inferredValue(facts, types));
  return object.columns?.map(({ name, type: sql }) => {
    const type = reader.ofSqlType({ text: sql.replace(/ COLLATE .*/s, ''), span: object.span }) ?? asText({ sql });
    return { name, type, nullable: true, nullableElements: true, isComputed: true };
  });
}

function overridesOf(
  { directives }: PendingView,
  names: readonly string[],
  reader: TypeReader,
  diagnostics: Diagnostic[],
): Map<string, ValueOverride> {
  const overrides = new Map<string, ValueOverride>();
  for (const written of directives.overrides) {
    const { name } = written;
    const bare = name.text.replace(/^"(.*)"$/, '$1');
    const column = names.includes(bare)
      ? bare
      : names.find((each) => (propertyName(each) ?? each) === propertyName(bare));
    if (column === undefined) {
      const shownNames = names.map(quoteName);
      diagnostics.push(
        unknownWord(name, `The view has no column ${shown(name)}.`, shownNames, `It has ${shownNames.join(', ')}.`),
      );
    } else if (overrides.has(column)) {
      const hint = 'Keep one. `@type` says with a `?` whether the value may be null.';
      diagnostics.push(error(name.span, `Two comments are about ${shown(name)}.`, hint));
    } else
      overrides.set(column, 'type' in written ? { name, declared: reader.read(written.type, diagnostics) } : written);
  }
  return overrides;
}

export function resolveView(
  view: PendingView,
  answer: Answer | undefined,
  typing: Typing,
  diagnostics: Diagnostic[],
): View[] {
  const { schema, name, kind, span } = view.object;
  const values = valuesOf(view, answer, typing);
  if (!values) return [];
  const names = values.map((value) => value.name);
  const overrides = overridesOf(view, names, typing.reader, diagnostics);
  const comments = commentsAmong(view.parts);
  const columns = values.map(({ name: column, doubt, ...inferred }, at): ViewColumn => {
    const override = overrides.get(column);
    if (doubt && !override?.declared) {
      const message = `${shown(column)} mixes values that ${shown(doubt)} converts with values that it does not, so none is converted.`;
      const hint = `Put \`-- @type ${quoteName(column)} ..\` above the view, with \`convert [..]\` if it suits all.`;
      diagnostics.push(warning(span, message, hint));
    }
    const property = (column === '?column?' ? undefined : propertyName(column)) ?? `Column${at + 1}`;
    const value = withOverride(inferred, override, diagnostics);
    return { ...value, isComputed: inferred.isComputed, name: column, property, comment: comments.get(column), span };
  });
  return [
    {
      schema,
      name,
      span,
      columns,
      role: { kind: 'entity' },
      className: view.directives.className?.text ?? propertyName(name) ?? 'View',
      ...{ ignored: [], flags: [], uniques: [], foreignKeys: [], checks: [] },
      isMaterialized: kind === 'materialized view',
      givenClassName: view.directives.className,
      comment: comments.get(undefined),
      indexes: indexesAmong(view.parts),
    },
  ];
}
