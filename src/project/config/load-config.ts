import type { Diagnostic } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';
import type { Cache } from '../plan/plan-types';
import type { Config } from './config';

/** Parses a configuration unless the cache has its result, which spares a run the loading of parser and validator. */
export async function loadConfig(
  source: Source,
  cache: Cache | undefined,
): Promise<{ config?: Config; diagnostics: Diagnostic[] }> {
  const fingerprint = JSON.stringify(source);
  const cached = cache?.get(fingerprint);
  if (cached !== undefined) return { config: JSON.parse(cached), diagnostics: [] };
  const parsed = (await import('./parse-config')).parseConfig(source);
  if (parsed.config && parsed.diagnostics.length === 0) cache?.set(fingerprint, JSON.stringify(parsed.config));
  return parsed;
}
