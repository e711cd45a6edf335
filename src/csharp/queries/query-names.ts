// Names the class `Queries` and the types of each query.
import type { Query, QueryFile } from '../../queries/model';
import type { Span } from '../../syntax/source';

/** Each is there if the query needs it. */
export interface QueryTypeNames {
  readonly row?: string;
  readonly parameters?: string;
  readonly sort?: string;
}

export interface QueryNames {
  readonly className: string;
  readonly interfaceName?: string;
  readonly types: ReadonlyMap<Query, QueryTypeNames>;
}

/** Gives a free name for a type. `owner` says whose it is, and where. */
export type ClaimName = (preferred: string, owner: { readonly label: string; readonly span?: Span }) => string;

/** Its method takes many sets of parameters. */
export function takesSequence({ command }: Query): boolean {
  return command === 'copyfrom' || command.startsWith('batch');
}

export function nameQueries(files: readonly QueryFile[], hasInterface: boolean, claim: ClaimName): QueryNames {
  const className = claim('Queries', { label: 'the class of the queries' });
  const interfaceName = hasInterface ? claim(`I${className}`, { label: 'the interface of the queries' }) : undefined;
  const types = new Map<Query, QueryTypeNames>();
  for (const query of files.flatMap(({ queries }) => queries)) {
    const named = (suffix: string, isNeeded: boolean): string | undefined =>
      isNeeded ? claim(query.name + suffix, { label: `the query \`${query.name}\``, span: query.span }) : undefined;
    types.set(query, {
      row: named('Row', query.result?.kind === 'record'),
      parameters: named('Params', takesSequence(query) && query.parameters.length !== 1),
      sort: named('Sort', query.sort !== undefined),
    });
  }
  return { className, interfaceName, types };
}
