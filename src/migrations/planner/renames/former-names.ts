// Decides which existing object each declaration is. Only its name or a `was [..]` can say so: nothing is guessed.

import type { FormerName } from '../../../schema/model';
import { snakeCase } from '../../../schema/names/casing';
import { type Diagnostic, error } from '../../../syntax/diagnostic';
import { placeOf } from '../../../syntax/source';
import type { StoredName } from '../../record-format';

export interface Lineage<Declared, Existing> {
  was(declared: Declared): FormerName | undefined;
  /** The existing object with the declaration's own name. */
  namesake(declared: Declared): Existing | undefined;
  former(written: string, declared: Declared): Existing | undefined;
  /** The `was` that the object had when the last migration was written. */
  noted(existing: Existing): string | undefined;
}

/** Spelling the same name in another way does not make it a new `was`. */
export function wasNote(was: FormerName | undefined): string | undefined {
  return was && snakeCase(was.written);
}

function lastPart(name = ''): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** `was` takes the SQL name, or the template name that it came from. */
export function findFormer<Existing extends { name: string }>(
  existing: readonly Existing[],
  written: string,
): Existing | undefined {
  const words = snakeCase(written);
  return (
    existing.find(({ name }) => name === written) ??
    existing.find(({ name }) => name === words) ??
    existing.find(({ name }) => snakeCase(name) === words)
  );
}

/** Without a schema of its own, the name is looked for in each of `schemas`. */
export function qualifiedCandidates(written: string, schemas: readonly string[]): StoredName[] {
  const spellings = (text: string): string[] => [text, snakeCase(text)];
  const bare = schemas.flatMap((schema) => spellings(written).map((name) => ({ schema, name })));
  const dot = written.indexOf('.');
  if (dot < 0) return bare;
  const names = spellings(written.slice(dot + 1));
  return [...spellings(written.slice(0, dot)).flatMap((schema) => names.map((name) => ({ schema, name }))), ...bare];
}

interface Claim<Declared, Existing> {
  readonly declared: Declared;
  readonly was: FormerName;
  readonly source: Existing;
  readonly namesake: Existing | undefined;
  readonly isSpent: boolean;
}

function activeClaims<Declared, Existing>(
  claims: readonly Claim<Declared, Existing>[],
  heirs: ReadonlyMap<Existing | undefined, Declared>,
): Claim<Declared, Existing>[] {
  const claimants = new Set(claims.map(({ declared }) => declared));
  const staysPut = (existing: Existing): boolean => {
    const heir = heirs.get(existing);
    return heir !== undefined && !claimants.has(heir);
  };
  // Where both names exist and both are still declared, the old name has simply been used again.
  const active = new Set(claims.filter((claim) => !claim.namesake || (!claim.isSpent && !staysPut(claim.source))));
  // A declaration whose namesake is renamed away has nothing to be but what its `was` says, as in a swap or a shift.
  const byNamesake = new Map(claims.map((claim) => [claim.namesake, claim]));
  const taken = new Set([...active].map(({ source }) => source));
  for (const { source } of active) {
    const displaced = byNamesake.get(source);
    if (!displaced || taken.has(displaced.source) || (displaced.isSpent && staysPut(displaced.source))) continue;
    active.add(displaced);
    taken.add(displaced.source);
  }
  return [...active];
}

export function pairUp<Declared, Existing>(
  declarations: readonly Declared[],
  lineage: Lineage<Declared, Existing>,
  diagnostics: Diagnostic[],
): Map<Declared, Existing> {
  const heirs = new Map<Existing | undefined, Declared>();
  const claims: Claim<Declared, Existing>[] = [];
  for (const declared of declarations) {
    const namesake = lineage.namesake(declared);
    heirs.set(namesake, declared);
    const was = lineage.was(declared);
    const source = was && lineage.former(was.written, declared);
    if (!was || !source || source === namesake) continue;
    const noted = namesake && lineage.noted(namesake);
    const note = wasNote(was);
    // With or without its schema, it is the same `was`, and must not swap two tables back.
    const isRequalified = !!noted && lastPart(noted) === lastPart(note) && lineage.former(noted, declared) === source;
    claims.push({ declared, was, source, namesake, isSpent: noted === note || isRequalified });
  }
  const pairs = new Map<Declared, Existing>();
  const claimed = new Map<Existing, FormerName>();
  for (const { declared, was, source } of claims.length > 0 ? activeClaims(claims, heirs) : []) {
    const rival = claimed.get(source);
    if (rival) {
      const message = `\`${was.written}\` is already renamed at ${placeOf(rival.span)}.`;
      diagnostics.push(error(was.span, message, 'Keep one `was`. `fill sql [..]` copies a column into a new one.'));
    } else {
      claimed.set(source, was);
      pairs.set(declared, source);
    }
  }
  for (const [namesake, declared] of heirs) {
    if (namesake && !claimed.has(namesake) && !pairs.has(declared)) pairs.set(declared, namesake);
  }
  return pairs;
}
