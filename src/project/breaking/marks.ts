// A BREAKING mark: a step of a migration, with the base branch's methods that would fail after it.
import { type Diagnostic, notice } from '../../syntax/diagnostic';
import { compareText } from '../../syntax/source';

export interface MethodName {
  readonly class: string;
  readonly name: string;
}

export interface BreakingMark {
  readonly kind: 'breaking';
  readonly message: string;
  /** All of them, as `Class.Method`. The message may leave some out. */
  readonly methods: readonly string[];
}

/** One method that one step breaks. */
export interface Breakage {
  /** Of the migration. */
  readonly path: string;
  /** As the subject of a sentence: `Dropping public.task.note`. */
  readonly step: string;
  readonly method: MethodName;
}

/** A line must stay readable, and fit a comment. */
const mostClasses = 10;
const mostMethods = 30;

function listed(items: readonly string[], most: number, separator: string): string {
  const more = items.length > most ? [`and ${items.length - most} more`] : [];
  return [...items.slice(0, most), ...more].join(separator);
}

function markOf(step: string, methods: readonly MethodName[]): BreakingMark {
  const classes = [...new Set(methods.map((method) => method.class))].sort(compareText).map((owner) => {
    return { owner, names: [...new Set(methods.flatMap((method) => (method.class === owner ? method.name : [])))] };
  });
  const lists = classes.map(({ owner, names }) => {
    return names.length === 1 ? `\`${owner}.${names[0]}\`` : `\`${owner}\` (${listed(names, mostMethods, ', ')})`;
  });
  return {
    kind: 'breaking',
    message: `${step} breaks the base branch's ${listed(lists, mostClasses, ', ')}.`,
    methods: classes.flatMap(({ owner, names }) => names.map((name) => `${owner}.${name}`)),
  };
}

/** By the migration's path, one mark for each step. */
export function marksOf(breakages: readonly Breakage[]): Map<string, BreakingMark[]> {
  const byPath = new Map<string, Map<string, MethodName[]>>();
  for (const { path, step, method } of breakages) {
    const steps = byPath.get(path) ?? new Map<string, MethodName[]>();
    const methods = steps.get(step) ?? [];
    methods.push(method);
    byPath.set(path, steps.set(step, methods));
  }
  return new Map([...byPath].map(([path, steps]) => [path, [...steps].map(([step, all]) => markOf(step, all))]));
}

/** A mark is no part of the verdict, so neither is trouble with finding one. */
export function notJudged(cause: string): Diagnostic {
  const message = `BREAKING marks may be missing, since the base branch's code could not be judged. ${cause}`;
  return notice(undefined, message, 'Read the new migrations with the running code in mind.');
}
