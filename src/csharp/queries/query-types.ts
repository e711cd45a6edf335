// The types that a query brings with it: the record of a row, the record of its parameters, and its sort orders.
import type { Query } from '../../queries/model';
import { identifier } from '../escaping';
import type { FileScope } from '../file-scope';
import { ValueAccess } from '../mapping/value-access';
import { objectMembers } from '../models/model-members';
import { NamePool } from '../name-pool';
import type { QueryTypeNames } from './query-names';
import { partType } from './row-reader';

/** What C# gives every record, or keeps from it. */
const recordMembers = [...objectMembers, 'Clone', 'Deconstruct', 'EqualityContract', 'Finalize', 'PrintMembers'];

/** A name that the record cannot have gets `_`, and so takes none that another property has. */
function propertyNames(record: string, wanted: readonly string[]): string[] {
  const reserved = new Set([record, ...recordMembers]);
  const pool = new NamePool([...reserved, ...wanted]);
  return wanted.map((name) => identifier(reserved.has(name) ? pool.claim(name) : name));
}

export function parameterProperties(query: Query, record: string): string[] {
  const pool = new NamePool([]);
  const wanted = query.parameters.map(({ name }) => pool.claim(name.charAt(0).toUpperCase() + name.slice(1)));
  return propertyNames(record, wanted);
}

function recordDeclaration(summary: string, head: string, types: readonly string[], names: readonly string[]): string {
  const properties = types.map((type, at) => `${type} ${names[at]}`);
  const flat = `${head}(${properties.join(', ')});`;
  const declaration = flat.length <= 120 ? flat : `${head}(\n    ${properties.join(',\n    ')});`;
  return `/// <summary>${summary}</summary>\n${declaration}\n`;
}

export function queryTypes(query: Query, names: QueryTypeNames, scope: FileScope): string[] {
  const { result, sort } = query;
  const method = `<c>${query.name}</c>`;
  const declarations: string[] = [];
  if (names.parameters) {
    declarations.push(
      recordDeclaration(
        `One set of values for ${method}.`,
        `public readonly partial record struct ${names.parameters}`,
        query.parameters.map((parameter) => new ValueAccess(parameter, scope).declaredType),
        parameterProperties(query, names.parameters),
      ),
    );
  }
  if (names.sort && sort) {
    const members = sort.orders.map(({ name }) => `    ${identifier(name)},\n`);
    declarations.push(
      `/// <summary>The orders of ${method}.</summary>\npublic enum ${names.sort}\n{\n${members.join('')}}\n`,
    );
  }
  if (names.row && result?.kind === 'record') {
    const wanted = result.members.map(({ property }) => property);
    declarations.push(
      recordDeclaration(
        `A row of ${method}.`,
        `public sealed partial record ${names.row}`,
        result.members.map(({ part }) => partType(part, query, scope)),
        propertyNames(names.row, wanted),
      ),
    );
  }
  return declarations;
}
