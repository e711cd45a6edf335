// Chooses a project's C# namespaces and the names of its repositories, so that none clashes with a model.
import type { QueryFile, View } from '../queries/model';
import { displayName, type EnumType, keyOf, type Schema, type Table } from '../schema/model';
import { quoteQualified } from '../schema/names/quoting';
import type { SchemaOptions } from '../schema/resolution';
import { type Diagnostic, error, warning } from '../syntax/diagnostic';
import { placeOf } from '../syntax/source';
import { nameQueries, type QueryNames } from './queries/query-names';
import { nameViews, userTypeNames, type ViewEntity } from './views/view-names';

export interface CSharpOptions extends SchemaOptions {
  readonly namespace: string;
  readonly repositoryNamespace?: string;
  readonly repositorySuffix: string;
  readonly indent: string;
  readonly builders: boolean;
  readonly interfaces: boolean;
}

/** A table that gets a class, with the names of the types that serve it. */
export interface Entity {
  readonly table: Table;
  readonly repository: string;
  readonly repositoryInterface?: string;
}

export interface ProjectNames {
  readonly modelNamespace: string;
  readonly repositoryNamespace: string;
  readonly plumbingNamespace: string;
  /** Holds the builders that cannot be methods of their class. */
  readonly extensionClass: string;
  readonly entities: readonly Entity[];
  /** By `keyOf`. */
  readonly views: ReadonlyMap<string, ViewEntity>;
  /** The qualified names of the composite types among the objects, and of the domains over them. */
  readonly compositeTypes: ReadonlySet<string>;
  /** By the model's class name. */
  readonly repositoryOf: ReadonlyMap<string, string>;
  /** Absent for a project without queries. */
  readonly queries?: QueryNames;
  /** The parts of the project's namespaces, which C# finds before it tries a `using`. */
  readonly namespaceParts: ReadonlySet<string>;
  /** The name of every generated type and namespace part. A library type so named must be qualified. */
  readonly declared: ReadonlySet<string>;
  /** Of `System` and the first parts of the project's namespaces, those that something nearer is named like. */
  readonly hiddenRoots: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
}

/** `Data` for `Shop` and `Shop.Data.Sql`: the name that a type in `outer` cannot have. */
function childNamespace(outer: string, inner: string): string | undefined {
  return inner.startsWith(`${outer}.`) ? inner.slice(outer.length + 1).split('.')[0] : undefined;
}

function namedLikeNamespace(model: Table | EnumType, namespace: string): Diagnostic {
  return error(
    model.span,
    `\`${displayName(model)}\` would be the C# type \`${namespace}.${model.className}\`, which \`repositoryNamespace\` makes a namespace.`,
    'Name the type with `class [..]`, or change `repositoryNamespace` in lazy-elephant.json.',
  );
}

function renamedRepository(table: Table, given: string, model: Table | EnumType): Diagnostic {
  return warning(
    table.span,
    `The C# type \`${model.className}\` is \`${displayName(model)}\` (${placeOf(model.span)}), so \`${displayName(table)}\` gets \`${given}\`.`,
    'Name one of the two with `class [..]`, or change `repositorySuffix` in lazy-elephant.json.',
  );
}

export function nameProject(
  schema: Schema,
  options: CSharpOptions,
  queryFiles?: readonly QueryFile[],
  views: readonly View[] = [],
): ProjectNames {
  const modelNamespace = options.namespace;
  const repositoryNamespace = options.repositoryNamespace ?? modelNamespace;
  const tables = schema.tables.filter((table) => table.role.kind === 'entity');
  const models = [...tables, ...schema.enums];
  const reserved = childNamespace(modelNamespace, repositoryNamespace);
  const diagnostics = models
    .filter((model) => model.className === reserved)
    .map((model) => namedLikeNamespace(model, modelNamespace));

  // Each type is a file too, and file systems may ignore case.
  const modelsByFile = new Map(models.map((model) => [model.className.toLowerCase(), model]));
  const files = new Set([...modelsByFile.keys(), childNamespace(repositoryNamespace, modelNamespace)?.toLowerCase()]);
  const declared = new Set(models.map((model) => model.className));
  const claim = (preferred: string, table?: Table): string => {
    let name = preferred;
    while (files.has(name.toLowerCase())) name += '_';
    files.add(name.toLowerCase());
    declared.add(name);
    const model = modelsByFile.get(preferred.toLowerCase());
    if (table && model) diagnostics.push(renamedRepository(table, name, model));
    return name;
  };

  const plumbingNamespace = `${repositoryNamespace}.${claim('Plumbing')}`;
  const extensionClass = claim('BuilderExtensions');
  const entities = tables
    .map((table) => ({ table, repository: claim(table.className + options.repositorySuffix, table) }))
    .map((entity) =>
      options.interfaces ? { ...entity, repositoryInterface: claim(`I${entity.repository}`, entity.table) } : entity,
    );
  // After the tables', so that turning queries on renames none of those. Views come last for the same reason.
  const queries =
    queryFiles &&
    nameQueries(queryFiles, options.interfaces, (preferred, { label, span }) => {
      const name = claim(preferred);
      if (name === preferred) return name;
      const model = modelsByFile.get(preferred.toLowerCase());
      const holder = model ? `\`${displayName(model)}\` (${placeOf(model.span)})` : 'another type or a namespace';
      diagnostics.push(
        warning(
          span ?? model?.span,
          `The C# name \`${preferred}\` is taken by ${holder}, so ${label} gets \`${name}\`.`,
          span ? 'Give the query another name.' : 'Rename the other, with `class [..]` or in lazy-elephant.json.',
        ),
      );
      return name;
    });
  const isFree = (name: string): boolean => !files.has(name.toLowerCase()) && name !== reserved;
  const unusable = new Set(
    views.length > 0 ? ['Queries', 'IQueries', ...userTypeNames(schema, views, queryFiles)] : [],
  );
  const viewEntities = nameViews(views, { ...options, reserved: unusable, isFree, claim }, diagnostics);
  const compositeTypes = new Set<string>();
  for (const object of schema.objects?.list ?? []) {
    const isOverComposite = object.kind === 'domain' && compositeTypes.has(object.facts?.type ?? '');
    if (isOverComposite || (object.kind === 'type' && object.columns)) compositeTypes.add(quoteQualified(object));
  }
  const paths = [modelNamespace, plumbingNamespace].map((namespace) => namespace.split('.'));
  for (const part of paths.flatMap((path) => path.slice(1))) declared.add(part);
  const roots = paths.flatMap((path) => path.slice(0, 1));
  const hiddenRoots = new Set(['System', ...roots].filter((root) => declared.has(root)));
  for (const root of roots) declared.add(root);
  return {
    modelNamespace,
    repositoryNamespace,
    plumbingNamespace,
    extensionClass,
    entities,
    views: new Map(viewEntities.map((entity) => [keyOf(entity.table), entity])),
    compositeTypes,
    repositoryOf: new Map(entities.map(({ table, repository }) => [table.className, repository])),
    queries,
    namespaceParts: new Set(paths.flat()),
    declared,
    hiddenRoots,
    diagnostics,
  };
}
