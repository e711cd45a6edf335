// Decides what a query gives in C#: one value, a table's model, or a record with embedded models and lists.
import { keyOf, type Table } from '../../schema/model';
import { quoteName } from '../../schema/names/quoting';
import { shown } from '../../schema/resolution';
import { typeLabel } from '../../schema/types/column-types';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { ColumnFacts, TableColumn } from '../analysis/facts';
import type { Part, Query, Value } from '../model';
import { propertyName } from '../names';
import type { EmbedUse } from '../source/macros';
import type { WrittenQuery } from '../source/written-query';
import { doubtOfColumn } from './doubtful-values';
import { type Overrides, unknownColumnError, withOverride } from './overrides';
import { distinctNames, type Nameable } from './result-names';
import type { ValueTypes } from './value-types';

interface Selected {
  readonly facts: ColumnFacts;
  readonly ordinal: number;
  readonly value: Value;
}

type ModelPart = Extract<Part, { kind: 'model' }>;

interface Member extends Nameable {
  readonly part: Part;
}

function sourceOf({ selectedFrom, origins, hasConstants }: ColumnFacts): TableColumn | undefined {
  return selectedFrom ?? (origins.length === 1 && !hasConstants ? origins[0] : undefined);
}

/** The same column of the same row, selected twice under one name. */
function isRepeat({ facts }: Selected, { facts: earlier }: Selected): boolean {
  const [from, other] = [facts.selectedFrom, earlier.selectedFrom];
  const isSameStored = !!from && from.column === other?.column && from.instance === other.instance;
  const isSameReference = !!facts.reference && facts.reference.key === earlier.reference?.key;
  return facts.name === earlier.name && (isSameStored || isSameReference);
}

class ResultReader {
  constructor(
    private readonly query: WrittenQuery,
    private readonly types: ValueTypes,
    private readonly diagnostics: Diagnostic[],
  ) {}

  /** The model of these columns, if they are exactly those of one row of a view or table. */
  model(selected: readonly Selected[]): ModelPart | undefined {
    return this.viewModel(selected) ?? this.tableModel(selected);
  }

  private viewModel(selected: readonly Selected[]): ModelPart | undefined {
    const first = selected[0]?.facts.ofView;
    const table = first && this.types.view(first.table);
    if (!table || selected.length !== table.columns.length) return undefined;
    const ofRow = selected.filter(
      ({ facts }) => facts.ofView?.instance === first.instance && facts.name === facts.ofView.column,
    );
    const ordinals = table.columns.flatMap(({ name }) => ofRow.find(({ facts }) => facts.name === name)?.ordinal ?? []);
    return ordinals.length === selected.length
      ? { kind: 'model', table, ordinals, nullable: first.isOptional }
      : undefined;
  }

  private tableModel(selected: readonly Selected[]): ModelPart | undefined {
    const [first] = selected;
    const source = first && sourceOf(first.facts);
    const table = source && this.types.entity(source.table);
    if (!table || selected.length !== table.columns.length) return undefined;
    const from = first.facts.selectedFrom;
    const nullable = !!from?.isOptional;
    const ordinals: number[] = [];
    for (const column of table.columns) {
      const found = selected.find(({ facts }) => facts.name === column.name);
      const origin = found && sourceOf(found.facts);
      if (!origin || origin.column !== column.name || keyOf(origin.table) !== keyOf(table)) return undefined;
      const { facts, value } = found;
      const isOfRow = facts.selectedFrom?.instance === from?.instance && !!facts.selectedFrom?.isOptional === nullable;
      const fits = typeLabel(value.type) === typeLabel(column.type) && (column.nullable || nullable || !value.nullable);
      if (!isOfRow || !fits) return undefined;
      ordinals.push(found.ordinal);
    }
    return { kind: 'model', table, ordinals, nullable };
  }

  embedded(embed: EmbedUse, selected: readonly Selected[]): Member[] {
    const part = this.model(selected);
    if (!part) {
      const hint =
        'Embed a table that a template declares or a view that has a class, or select its columns one by one.';
      this.diagnostics.push(error(embed.span, `${shown(embed.table)} does not give the rows of a model.`, hint));
      return [];
    }
    const label = embed.label === undefined ? undefined : propertyName(embed.label);
    const candidates = label ? ([label] as const) : ([part.table.className, propertyName(embed.alias)] as const);
    return [{ part, written: embed.label ?? embed.alias, candidates, span: embed.span }];
  }

  plain({ facts, ordinal }: Selected): Member {
    const { name, type, selectedFrom, reference } = facts;
    const listed = type.kind === 'table' && type.array ? this.types.entity(type) : undefined;
    const part: Part = listed ? { kind: 'list', table: listed, ordinal } : { kind: 'value', ordinal };
    const own = ownName(name, ordinal, listed);
    const table = selectedFrom && (this.types.entity(selectedFrom.table)?.className ?? selectedFrom.table.name);
    const prefixed = [table, reference?.alias].map((prefix) => prefix && `${propertyName(prefix) ?? ''}${own}`);
    return { part, written: name, candidates: [own, ...prefixed], span: this.query.name.span };
  }
}

/** PostgreSQL calls what has no name `?column?`, and a list after the function that gathers it. */
function ownName(name: string, ordinal: number, listed?: Table): string {
  if (listed && /^(array|array_agg|coalesce)$/.test(name)) return `${listed.className}List`;
  return (name === '?column?' ? undefined : propertyName(name)) ?? `Column${ordinal + 1}`;
}

export function resolveResult(
  query: WrittenQuery,
  facts: readonly ColumnFacts[],
  overrides: Overrides['columns'],
  types: ValueTypes,
  diagnostics: Diagnostic[],
): Pick<Query, 'columns' | 'result'> {
  const reader = new ResultReader(query, types, diagnostics);
  const all = facts.map((each, ordinal): Selected => {
    const { nullable, nullableElements, hasConstants } = each;
    return { facts: each, ordinal, value: { ...types.of(each, hasConstants), nullable, nullableElements } };
  });
  const embedOf = ({ facts: { star } }: Selected): EmbedUse | undefined => {
    const at = star === undefined ? -1 : query.statements[0].originalOffset(star);
    return query.embeds.find(({ span }) => span.start === at);
  };
  const loose = all.filter((each) => !embedOf(each));
  const members = all.flatMap((selected, at): Member[] => {
    const embed = embedOf(selected);
    if (!embed)
      return loose.some((each) => each.ordinal < at && isRepeat(selected, each)) ? [] : [reader.plain(selected)];
    const together = all.filter((each) => embedOf(each) === embed);
    // The same embed twice gives the same row.
    const original = all.map(embedOf).find((other) => other?.table === embed.table && other.label === embed.label);
    return together[0] === selected && original === embed ? reader.embedded(embed, together) : [];
  });
  const model = overrides.size === 0 && loose.length === all.length ? reader.model(all) : undefined;
  // A view's class has names and types for what a record would refuse.
  if (model && members.length > 1 && types.view(model.table))
    return { columns: all.map(({ value }) => value), result: model };
  const properties = distinctNames(members, diagnostics);
  const columns = all.map(({ value }) => value);
  for (const [property, override] of overrides) {
    const part = members[properties.indexOf(property)]?.part;
    const selected = part?.kind === 'value' ? all[part.ordinal] : undefined;
    const names = loose.map((each) => each.facts.name);
    if (selected) columns[selected.ordinal] = withOverride(selected.value, override, diagnostics);
    else diagnostics.push(unknownColumnError(override, names, query));
  }
  for (const [at, { part }] of members.entries()) {
    const selected = part.kind === 'value' ? all[part.ordinal] : undefined;
    const property = properties[at] ?? '';
    if (!selected || overrides.get(property)?.declared) continue;
    const name = propertyName(selected.facts.name) === property ? quoteName(selected.facts.name) : property;
    diagnostics.push(...doubtOfColumn(selected.facts, selected.value, name, query.name.span, types));
  }
  const [only] = members.length === 1 ? members : [];
  const named = members.map(({ part }, at) => ({ property: properties[at] ?? '', part }));
  const told = columns.map((value, at) => ({ ...value, isComputed: facts[at]?.origins.length === 0 }));
  return { columns: told, result: only?.part ?? model ?? { kind: 'record', members: named } };
}
