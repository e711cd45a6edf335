import type { EngineAccess } from '../../queries/ask-engine';
import type { Schema } from '../../schema/model';

/** The engine that judges a project's queries. Objects may take a superuser, or a language that it lacks. */
export function engineFor({ objects }: Schema): EngineAccess {
  if (!objects) return { start: async () => (await import('../../engine/start-engine')).startEngine() };
  return {
    start: async () => (await import('../../engine/start-engine')).startOwnerEngine(),
    load: async (engine, sql) => (await import('../../objects/stand-ins')).runWithStandIns(engine, sql),
  };
}
