// The advisory lock under which one run at a time migrates a database.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ApplyListener } from '../migration-file';
import type { Session } from '../session/session';
import { type Blocker, describeBlockers, sessionsAmong } from './blockers';

/** "lazyelep" as a number. Every release must take the same lock. */
const lockKey = '7809657890648384880';

/** The rows of pg_locks for this lock. */
export const isTurnLock = `locktype = 'advisory' AND objsubid = 1 AND (classid::int8 << 32) | objid::int8 = ${lockKey}
  AND database = (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database())`;

export function tryTurn(session: Session, span: 'transaction' | 'session'): Promise<boolean> {
  return session.value(`pg_catalog.pg_try_advisory${span === 'transaction' ? '_xact' : ''}_lock(${lockKey})`);
}

async function holderOfTurn(session: Session): Promise<string | undefined> {
  const pids = `ARRAY(SELECT pid FROM pg_catalog.pg_locks WHERE ${isTurnLock} AND granted)`;
  return describeBlockers(await session.rows<Blocker>(sessionsAmong(pids))) || undefined;
}

/**
 * Enters the session, with a transaction open, once no other run has the turn. The backend of a killed run keeps the
 * turn for as long as its last statement runs. It asks again and again: a statement that waited for the lock would hold
 * a snapshot, for which the other run's index build would wait in turn.
 */
export async function takeTurn(
  session: Session,
  text: string,
  span: 'transaction' | 'session',
  onWait?: ApplyListener['waiting'],
): Promise<void> {
  for (let tries = 0; ; tries++) {
    await session.enter(text, span);
    if (await tryTurn(session, span)) return;
    if (tries === 0) onWait?.(await holderOfTurn(session));
    await session.leave();
    const isTaken = (): Promise<boolean> =>
      session.value(`EXISTS (SELECT FROM pg_catalog.pg_locks WHERE ${isTurnLock})`);
    let pause = 25;
    do {
      await sleep(pause);
      pause = Math.min(pause * 2, 400);
    } while (await session.read(isTaken));
  }
}
