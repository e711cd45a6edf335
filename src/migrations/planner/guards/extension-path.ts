// An extension that the database has already may live in a schema that is not on the search path.
import { typesOfExtension } from '../../../schema/types/extensions';
import { columnsIn, expressionsOf } from '../../definitions';
import { isAttribute } from '../../objects/stored-objects';
import type { Step } from '../migration-builder';
import { doBlock, textList } from './blocks';

/** SQL of the user's own may hold any extension's function, operator or operator class. */
function mayUseAnyExtension({ changes, sql }: Step): boolean {
  const constraints = changes.flatMap((change) => {
    if (change.do === 'create table') return change.constraints;
    return change.do === 'add constraint' ? [change.constraint] : [];
  });
  return (
    (sql.length > 0 && changes.some((change) => 'object' in change && !isAttribute(change.object))) ||
    sql.some((statement) => /^UPDATE |^ALTER TABLE .* USING /s.test(statement)) ||
    changes
      .flatMap((change) => (change.do === 'drop column' ? [] : columnsIn(change)))
      .some((column) => {
        const code = column.default?.replace(/'[^']*'|\b(now|gen_random_uuid|uuid_generate_v4)\(\)/g, '') ?? '';
        return (
          column.generated ||
          column.type.includes('.') ||
          /[(:]/.test(code) ||
          column.extensions?.some((name) => name !== 'uuid-ossp')
        );
      }) ||
    constraints.some(
      (each) =>
        expressionsOf(each).length > 0 || (each.kind === 'index' && each.parts.some((part) => part.operatorClass)),
    )
  );
}

export function usedExtensions(steps: readonly Step[], extensions: readonly string[]): string[] {
  const usesUuids = steps.some(({ sql }) => sql.some((statement) => /\buuid_(generate|nil|ns)/i.test(statement)));
  const mayUseAny = steps.some(mayUseAnyExtension);
  return extensions.filter((name) => (name === 'uuid-ossp' ? usesUuids : mayUseAny));
}

/** Their schemas go last, so that every name which the path finds today still means the same. */
export function extensionPath(indent: string, extensions: readonly string[], scope: 'transaction' | 'session'): Step {
  const lines = [
    "PERFORM set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''),",
    `\tstring_agg(extnamespace::regnamespace::text, ', ')), ${scope === 'transaction'})`,
    `FROM pg_extension WHERE extname IN (${textList(extensions)});`,
  ];
  const sql = ['-- Finds the extensions in whichever schema they are installed.', doBlock(indent, lines)];
  return { changes: [], sql, findsExtensions: extensions };
}

/** Comments and quoted text are matched too, so that a name inside them is passed over. */
const typeInPublic = /--.*|\b[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|(?<![\p{L}\p{N}_$.])public\.([\p{L}\p{N}_$]+)/gu;

/** A template writes `public.vector`, as a new database has it. Without the schema, the path finds it anywhere. */
export function withBareTypes(steps: readonly Step[], extensions: readonly string[]): Step[] {
  const types = usedExtensions(steps, extensions).flatMap(typesOfExtension);
  if (types.length === 0) return [...steps];
  const bare = (whole: string, name = ''): string => (types.includes(name) ? name : whole);
  // A routine's body must stay as it is written.
  const hasBody = ({ changes }: Step): boolean =>
    changes.some((change) => 'object' in change && /^(function|procedure)$/.test(change.object.kind));
  return steps.map((step) =>
    hasBody(step) ? step : { ...step, sql: step.sql.map((statement) => statement.replace(typeInPublic, bare)) },
  );
}

export function withExtensionPath(steps: readonly Step[], extensions: readonly string[], indent: string): Step[] {
  const used = usedExtensions(steps, extensions);
  if (used.length === 0) return [...steps];
  const created = steps.findLastIndex(({ changes }) => changes.some((change) => change.do === 'create extension'));
  return steps.toSpliced(created + 1, 0, extensionPath(indent, used, 'transaction'));
}
