// How the database after a branch's migrations differs from the one that the base's code was generated for.
import type { FileScope } from '../../csharp/file-scope';
import type { Change } from '../../migrations/record-format';
import type { DatabaseState } from '../../migrations/state';
import type { lostNames } from '../../objects/plpgsql/lost-names';
import type { QualifiedName, Schema } from '../../schema/model';
import type { TableUse } from './table-uses';

/** The two databases, and the way from one to the other. */
export interface Deploy {
  readonly before: DatabaseState;
  readonly after: DatabaseState;
  /** The branch's. Unlike `after`, it lacks what the base has gained since the branch left it. */
  readonly schema: Schema;
  /** Of the migrations that the branch adds, or has yet to generate. */
  readonly changes: readonly Change[];
  readonly lost: ReturnType<typeof lostNames>;
  /** For the base's C# types. */
  readonly scope: FileScope;
}

export interface Difference {
  /** As the subject of a sentence: `Dropping public.task.note`. */
  readonly step: string;
  /** The table, enum or object, by its name on the base. */
  readonly owner: QualifiedName;
  /** An object's key. */
  readonly key?: string;
  /** The column or constraint. */
  readonly part?: string;
  /** What PostgreSQL says to a query that this breaks. Absent where that can be almost anything. */
  readonly faultCodes?: readonly string[];
  /** Asked about the uses of the table that it was found for. */
  readonly breaks?: (use: TableUse) => boolean;
}
