import type { AnnotationProperties } from '@actions/core';
import type { FileChange } from '../../project/plan/plan-types';
import { type Diagnostic, noticesAmong } from '../../syntax/diagnostic';
import { locate, type Span } from '../../syntax/source';
import type { Annotation } from '../job/log';
import type { Verdict } from '../verdict';
import { groupBy } from './grouping';
import { hazardText, remedy, stateOf, timeless } from './wording';

/** GitHub shows ten of each severity for a step. One warning is kept for trouble with GitHub itself. */
const room = { error: 10, warning: 9, notice: 10 } as const;
const namedFiles = 5;

export function chooseAnnotations(verdict: Verdict, directory: string): Annotation[] {
  const ofDiagnostics = verdict.diagnostics.map(annotationOf);
  const drift = [...groupBy(verdict.stale, causeOf).values()].map((changes) => ofDrift(changes, verdict, directory));
  const hazards = (verdict.migrations ?? []).flatMap(({ path, hazards, isPending }) =>
    hazards.map((hazard): Annotation => {
      return { severity: 'warning', message: hazardText(hazard), properties: isPending ? {} : { file: path } };
    }),
  );
  const errors = ofDiagnostics.filter(({ severity }) => severity === 'error');
  const warnings = ofDiagnostics.filter(({ severity }) => severity === 'warning');
  const ranked = [errors, drift, hazards, warnings, noticesAmong(ofDiagnostics)].flatMap(oneFileAfterAnother);
  return (['error', 'warning', 'notice'] as const).flatMap((severity) => {
    const all = ranked.filter((annotation) => annotation.severity === severity);
    if (all.length <= room[severity]) return all;
    const shown = all.slice(0, room[severity] - 1);
    return [...shown, { severity, message: `${all.length - shown.length} more are in the job's summary and log.` }];
  });
}

export function annotationOf({ severity, message, hint, path, span }: Diagnostic): Annotation {
  return { severity, message: `${message}\n${hint}`, properties: span ? placeOf(span) : { file: path } };
}

function placeOf(span: Span): AnnotationProperties {
  const { path, line, column, endLine, endColumn } = locate(span);
  // GitHub takes columns only within one line, and counts the last one in.
  const columns = line === endLine ? { startColumn: column, endColumn: Math.max(column, endColumn - 1) } : {};
  return { file: path, startLine: line, endLine, ...columns };
}

/** A table's SQL, model and repository go stale together, and make one annotation. */
function causeOf({ declaration, template }: FileChange): string {
  return `${template ?? ''}\0${declaration?.start ?? ''}`;
}

function ofDrift(changes: readonly FileChange[], verdict: Verdict, directory: string): Annotation {
  const lines = changes.slice(0, namedFiles).map((change) => `${timeless(change).path}: ${stateOf(change)}`);
  if (changes.length > namedFiles) lines.push(`and ${changes.length - namedFiles} more`);
  const { head } = verdict.findings;
  const declaration = changes[0]?.declaration;
  const span = declaration && head ? head.toHead(declaration) : declaration;
  const file = declaration?.source.path ?? changes.find(({ kind }) => kind !== 'missing')?.path;
  return {
    severity: verdict.passed ? 'warning' : 'error',
    message: [...lines, remedy(verdict, directory)].join('\n'),
    properties: { title: 'Stale generated files', file, startLine: span && locate(span).line },
  };
}

/** Each file's first, then each file's second, so that one broken file does not hide the others. */
function oneFileAfterAnother(annotations: readonly Annotation[]): Annotation[] {
  const turns = [...groupBy(annotations, ({ properties }) => properties?.file).values()].flatMap((group) =>
    group.map((annotation, turn) => ({ annotation, turn })),
  );
  return turns.sort((left, right) => left.turn - right.turn).map(({ annotation }) => annotation);
}
