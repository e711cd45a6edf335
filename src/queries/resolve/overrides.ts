// Matches a query's `@type`, `@null` and `@notnull` comments with its parameters and result columns.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error, unknownWord } from '../../syntax/diagnostic';
import type { Text } from '../../syntax/tree';
import type { Value } from '../model';
import { parameterName, propertyName } from '../names';
import type { WrittenParameter, WrittenQuery } from '../source/written-query';
import { type DeclaredValue, fitDeclared, type TypeReader } from './declared-types';

export interface ValueOverride {
  readonly name: Text;
  readonly declared?: DeclaredValue;
  readonly nullable?: boolean;
}

export interface Overrides {
  /** By the parameter's index. */
  readonly parameters: ReadonlyMap<number, ValueOverride>;
  /** By the property's name, in the order of the comments. */
  readonly columns: ReadonlyMap<string, ValueOverride>;
}

/** What a comment calls a parameter. */
export function parameterLabel({ name }: WrittenParameter, index: number): string {
  return name ? `@${name}` : `$${index + 1}`;
}

function parameterIndex({ text }: Text, { parameters }: WrittenQuery): number {
  if (text.startsWith('@')) return parameters.findIndex(({ name }) => name && name === parameterName(text));
  const index = Number(text.slice(1)) - 1;
  return parameters[index] ? index : -1;
}

export function readOverrides(query: WrittenQuery, reader: TypeReader, diagnostics: Diagnostic[]): Overrides {
  const [parameters, columns] = [new Map<number, ValueOverride>(), new Map<string, ValueOverride>()];
  const put = <Key>(into: Map<Key, ValueOverride>, key: Key, override: ValueOverride): void => {
    const { name } = override;
    const hint = 'Keep one. `@type` says with a `?` whether the value may be null.';
    if (into.has(key)) diagnostics.push(error(name.span, `Two comments are about ${shown(name)}.`, hint));
    into.set(key, override);
  };
  for (const written of query.overrides) {
    const { name } = written;
    const override = 'type' in written ? { name, declared: reader.read(written.type, diagnostics) } : written;
    const index = /^[@$]/.test(name.text) ? parameterIndex(name, query) : undefined;
    if (index === undefined) put(columns, propertyName(name.text) ?? name.text, override);
    else if (index >= 0) put(parameters, index, override);
    else {
      const names = query.parameters.map(parameterLabel);
      const hint = names.length > 0 ? `It has ${names.join(', ')}.` : 'Remove this comment.';
      diagnostics.push(unknownWord(name, `The query has no parameter ${shown(name)}.`, names, hint));
    }
  }
  return { parameters, columns };
}

export function withOverride(value: Value, override: ValueOverride | undefined, diagnostics: Diagnostic[]): Value {
  if (override?.declared) return fitDeclared(override.declared, value.type, diagnostics);
  return { ...value, nullable: override?.nullable ?? value.nullable };
}

export function unknownColumnError(
  { name }: ValueOverride,
  columns: readonly string[],
  query: WrittenQuery,
): Diagnostic {
  const message = `The query gives no column ${shown(name)} of its own.`;
  if (query.parameters.some((parameter) => parameter.name === parameterName(name.text)))
    return {
      ...error(name.span, message, `For the parameter, write \`@${name.text}\`.`),
      replacement: `@${name.text}`,
    };
  const hint = columns.length > 0 ? `It gives ${columns.join(', ')}.` : 'Remove this comment.';
  return unknownWord(name, message, columns, hint);
}
