// One project's replays: an engine that goes on from where it is, and the results of earlier plans and runs.
import { createHash } from 'node:crypto';
import type { StartEngine } from '../../engine/engine';
import { splitStatements } from '../../migrations/statements';
import { schemaSql } from '../../postgres/schema-file';
import type { Schema } from '../../schema/model';
import { asAllManaged, isManaged, managedPart } from '../../schema/unmanaged';
import type { Source } from '../../syntax/source';
import { HistoryReplay, type ReplayFile } from '../../verify/replay/history-replay';
import { type OutsideStatement, statementsOfStubs } from '../../verify/replay/outside-objects';
import { examineHistory, type HistoryFindings } from '../../verify/verify-history';
import type { MigrationRequest } from '../migrations/migration-survey';
import { isHandMade } from './replay-files';

/** By fingerprint. The hook and the Action plan several times in one run. */
const resultsOfRun = new Map<string, string>();
const mostResults = 50;

const start: StartEngine = async () => (await import('../../engine/start-engine')).startOwnerEngine();

/** These cannot take away or change what another statement has made. */
const onlyAdds =
  /^((create|insert|update|delete|merge|copy|truncate|refresh|analyze|vacuum|grant|revoke|set|reset|begin|commit)( |$)|alter table .*(enable|force) row level security$)/;

function mayDiffer(file: ReplayFile, schema: Schema): boolean {
  if (!isHandMade(file)) return false;
  if (file.origin === 'edited' || schema.objects?.list.length) return true;
  return splitStatements(file.text).some(({ words }) => !onlyAdds.test(words) || /^alter .* (drop|alter) /.test(words));
}

/** What others make: the stubs, and the tables and enums that templates only describe. */
function outsideStatements(schema: Schema, stubs: readonly Source[]): OutsideStatement[] {
  if (!schema.unmanaged) return statementsOfStubs(stubs);
  const all = asAllManaged(schema);
  const described: Schema = {
    ...all,
    objects: undefined,
    tables: schema.tables
      .filter((each) => !isManaged(each))
      .map((each) => ({ ...each, unmanaged: false, foreignKeys: [] })),
    enums: schema.enums.filter((each) => !isManaged(each)).map((each) => ({ ...each, unmanaged: false })),
  };
  return statementsOfStubs([...stubs, { path: '', text: schemaSql(described, { indent: ' ', ifNotExists: false }) }]);
}

export class ProjectReplay {
  private readonly outside: readonly OutsideStatement[];
  private replay: HistoryReplay | undefined;

  constructor(
    private readonly project: MigrationRequest,
    stubs: readonly Source[],
  ) {
    this.outside = outsideStatements(project.schema, stubs);
  }

  async examine(files: readonly ReplayFile[]): Promise<HistoryFindings> {
    const { schema } = this.project;
    const isCompared = files.some((file) => mayDiffer(file, schema));
    const sql = isCompared ? schemaSql(managedPart(schema), { indent: ' ', ifNotExists: false }) : undefined;
    return this.remembered(['findings', sql], files, (replay) =>
      examineHistory(replay, { schemaSql: sql, outside: this.outside, start }),
    );
  }

  /**
   * What `ask` gives after the files have run. `question` must hold all else that the answer depends on. The files'
   * names are left out, as a new migration takes its name from the clock.
   */
  async remembered<Answer>(
    question: readonly unknown[],
    files: readonly ReplayFile[],
    ask: (replay: HistoryReplay) => Promise<Answer>,
  ): Promise<Answer> {
    const { cache, progress } = this.project.request;
    const inputs = [question, this.outside, files.map(({ text, origin, isTrusted }) => [text, origin, isTrusted])];
    const fingerprint = `replay ${createHash('sha256').update(JSON.stringify(inputs)).digest('base64')}`;
    const known = resultsOfRun.get(fingerprint) ?? cache?.get(fingerprint);
    if (known !== undefined) return JSON.parse(known);
    if (!this.replay?.leadsTo(files)) {
      await this.close();
      progress?.('Starting PostgreSQL...');
      this.replay = new HistoryReplay(await start());
      this.replay.outside.offer(this.outside);
    }
    await this.replay.run(files, (done) => progress?.(`Replaying migration ${done + 1} of ${files.length}...`));
    const text = JSON.stringify(await ask(this.replay));
    if (resultsOfRun.size >= mostResults) resultsOfRun.clear();
    resultsOfRun.set(fingerprint, text);
    cache?.set(fingerprint, text);
    return JSON.parse(text);
  }

  async close(): Promise<void> {
    await this.replay?.session.close();
    this.replay = undefined;
  }
}
