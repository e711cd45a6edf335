// What the opening words of a statement say that it does.
import type { Token } from '../../queries/sql/tokens';
import type { QualifiedName } from '../../schema/model';

export interface Creation {
  /** As CREATE names it, in lower case, such as `materialized view`. A partition's is `table`. */
  readonly kind: string;
  /** Empty for an index that leaves its name to PostgreSQL, and for a cast. */
  readonly name: QualifiedName;
  /** The table of an index, trigger, rule or policy, or the one that a partition is of. */
  readonly on?: QualifiedName;
  /** `OR REPLACE` and `IF NOT EXISTS`. */
  readonly optionalWords: readonly Token[];
}

/** One action of an ALTER. */
export interface Action {
  readonly target: QualifiedName;
  /** As the fact of a setting has it; `constraint` for an added one, and `definition` for a change to the target itself. */
  readonly setting: string;
  /** The column, trigger, rule or constraint. */
  readonly part?: string;
  readonly token?: Token;
}

/** Why a statement has no place in an object file. */
export interface Objection {
  readonly message: string;
  readonly hint: string;
  readonly token?: Token;
}

export interface Meaning {
  readonly verb: 'create' | 'alter' | 'comment' | 'grant' | 'default privileges' | 'other';
  readonly creation?: Creation;
  /** The kind that an ALTER names. */
  readonly altered?: string;
  readonly actions?: readonly Action[];
  readonly objection?: Objection;
}

/** Longer names come before those that they start with. */
export const kindWords: readonly string[] = [
  ...['materialized view', 'view', 'function', 'procedure', 'routine', 'aggregate', 'trigger', 'rule', 'policy'],
  ...['index', 'table', 'sequence', 'domain', 'type', 'schema', 'extension', 'collation', 'cast', 'statistics'],
  ...['operator class', 'operator family', 'operator', 'text search dictionary', 'text search configuration'],
  ...['publication', 'event trigger', 'foreign table', 'foreign data wrapper', 'server'],
];

export const inMigration = 'Move it to a hand-written migration.';
export const inTemplate = 'Declare it in a template.';

export function actionKey({ target, setting, part = '' }: Action): string {
  return JSON.stringify([target.schema, target.name, setting, part]);
}

export function namesMadeBy({ creation, actions = [] }: Meaning): string[] {
  const constraints = actions.flatMap(({ setting, part }) => (setting === 'constraint' && part ? [part] : []));
  return creation?.name.name ? [creation.name.name] : constraints;
}
