// What a generated C# file says about the templates, whichever release wrote it. The patterns read the output of every
// release, so an emitter that spells one of these things anew must add its spelling here.

/** The namespace, and the last brace, which a file that is cut short lacks. Of the plumbing, little more is known. */
const sameInEveryFile: readonly RegExp[] = [/^namespace (\S+);/gm, /\n(\})\s*$/g];

/** Both files have the same of these, in the same order. */
const sameInEveryRevision: readonly RegExp[] = [
  ...sameInEveryFile,
  /^public enum (.+)/gm,
  /^ {4}(\S+ = -?\d+),$/gm,
  // A property, by type and name.
  /^ {4}public (?:new )?([^\n(){}=]+?)(?: \{ get;|\n {4}\{\n {8}get\b)/gm,
  // A repository's table; each column with its property, its type on the wire and what fills it; and the converters.
  /> Table = new\(("(?:[^"\\]|\\.)*")/g,
  /^ {8}new ColumnMap<[^(]*\(("(?:[^"\\]|\\.)*", "[^"]*", [^,]*)|[{,] (IsKey|IsGenerated|IsIdentityAlways|HasConstantDefault|IsUnset) = /gm,
  /^ {8}row\.(\S+) = .*?([^\s(]+)\.FromDatabase\(/gm,
  /^public partial interface (\S+)/gm,
  // A query's records, and its SQL.
  /^public \w+ partial record ([^;]+);/gm,
  /^ +("{3,})\n(.*?)^ +\1/gms,
];

/** A later revision may have more of these, and keeps those of an earlier one, since users' code calls them. */
const keptByLaterRevisions: readonly RegExp[] = [
  /^public partial class (\S+)/gm,
  // A method, by result and name.
  /^ {4}public (?:async )?((?:Task|IAsyncEnumerable)[< ][^\n(]*)\(/gm,
];

const enumLabel = /^ {8}(\S+ => ".*"),$/gm;

/** Whether a library's type is written in full depends on the names around it, which a revision can add to. */
function found(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, ...parts]) =>
    parts.join(' ').replace(/global::((System(\.\w+)*|NpgsqlTypes)\.(?=\w))?/g, ''),
  );
}

/**
 * Whether `earlier`, which an earlier release wrote, can stem from the same templates as `today`. `indent` is one level
 * of the project's indentation.
 */
export function hasSameOutline(name: string, earlier: string, today: string, indent: string): boolean {
  const [old = '', fresh = ''] = [earlier, today].map((text) =>
    text.replace(/^[ \t]+/gm, (margin) => margin.replaceAll(indent, '    ')),
  );
  const isSame = (pattern: RegExp): boolean => found(old, pattern).join('\n') === found(fresh, pattern).join('\n');
  if (name === 'Plumbing.EnumLabels.cs') return [...sameInEveryFile, enumLabel].every(isSame);
  if (/^Plumbing\.(?!cs$|Builders\.cs$)/.test(name)) return sameInEveryFile.every(isSame);
  const isKept = (pattern: RegExp): boolean => {
    const kept = new Set(found(fresh, pattern));
    return found(old, pattern).every((each) => kept.has(each));
  };
  return sameInEveryRevision.every(isSame) && keptByLaterRevisions.every(isKept);
}
