// Names the class, the properties and the repository of each view. A name that is taken is no error: the view gives way.
import type { QueryFile, View, ViewColumn } from '../../queries/model';
import { freeName, propertyName } from '../../queries/names';
import { displayName, type Schema } from '../../schema/model';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { compareText } from '../../syntax/source';
import { NamePool } from '../name-pool';

/** A view with the final names of its class and properties, and those of the types that serve it. */
export interface ViewEntity {
  readonly table: View;
  readonly repository: string;
  readonly repositoryInterface?: string;
}

export interface ViewNaming {
  readonly defaultSchema: string;
  readonly repositorySuffix: string;
  readonly interfaces: boolean;
  /** Names that no generated type has, and yet a view's must not take. */
  readonly reserved: ReadonlySet<string>;
  isFree(name: string): boolean;
  claim(preferred: string): string;
}

/** The first names of the user's own types that `json<T>` and `convert [T]` mention. */
export function userTypeNames(
  { tables }: Schema,
  views: readonly View[],
  queries: readonly QueryFile[] = [],
): string[] {
  const values = [
    ...tables.flatMap(({ columns, ignored }) => [...columns, ...ignored]),
    ...views.flatMap(({ columns }) => columns),
    ...queries.flatMap((file) => file.queries.flatMap(({ parameters, columns }) => [...parameters, ...columns])),
  ];
  return values.flatMap((each) => {
    const { value } = each.type;
    const written = `${value.kind === 'json' ? value.typeName : ''} ${'converter' in each ? (each.converter ?? '') : ''}`;
    return written.match(/[\p{L}\p{N}_]+/gu) ?? [];
  });
}

/** As in a table's class, a property cannot have the class's name. The first of two equal ones keeps its own. */
function withProperties({ columns }: View, className: string): ViewColumn[] {
  const wanted = columns.map(({ property }) => (property === className ? `${property}Value` : property));
  const pool = new NamePool([className, ...wanted]);
  return columns.map((column, at) => {
    const name = wanted[at] ?? '';
    return { ...column, property: wanted.indexOf(name) === at ? name : pool.claim(name) };
  });
}

function entityOf(view: View, className: string, naming: ViewNaming): ViewEntity {
  const columns = withProperties(view, naming.claim(className));
  const repository = naming.claim(className + naming.repositorySuffix);
  return {
    table: { ...view, className, columns },
    repository,
    repositoryInterface: naming.interfaces ? naming.claim(`I${repository}`) : undefined,
  };
}

function chooseName(view: View, isShared: boolean, naming: ViewNaming): string {
  const { repositorySuffix: suffix, interfaces, reserved, isFree } = naming;
  const isTaken = (name: string): boolean =>
    [name, name + suffix, ...(interfaces ? [`I${name}${suffix}`] : [])].some(
      (each) => reserved.has(each) || !isFree(each),
    );
  const own = view.className;
  const isAtHome = view.schema === naming.defaultSchema;
  const qualified = isAtHome ? own : (propertyName(`${view.schema}_${view.name}`) ?? own);
  const candidates = isShared ? [qualified] : [own, qualified];
  return candidates.find((name) => !isTaken(name)) ?? freeName(`${qualified}View`, isTaken);
}

export function nameViews(views: readonly View[], naming: ViewNaming, diagnostics: Diagnostic[]): ViewEntity[] {
  const counts = new Map<string, number>();
  for (const { name, givenClassName } of views) if (!givenClassName) counts.set(name, (counts.get(name) ?? 0) + 1);
  const rank = (view: View): number => (view.givenClassName ? 0 : view.schema === naming.defaultSchema ? 1 : 2);
  const ordered = views.toSorted(
    (left, right) => rank(left) - rank(right) || compareText(displayName(left), displayName(right)),
  );
  return ordered.flatMap((view) => {
    const given = view.givenClassName;
    if (!given) return entityOf(view, chooseName(view, (counts.get(view.name) ?? 0) > 1, naming), naming);
    if (naming.isFree(given.text)) return entityOf(view, given.text, naming);
    const message = `The C# name \`${given.text}\` is taken by another generated type or a namespace.`;
    diagnostics.push(error(given.span, message, 'Choose another name.'));
    return [];
  });
}
