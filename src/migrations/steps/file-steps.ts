// Cuts a file into the steps that commit one by one, and refuses what cannot run, before anything does.
import { Refusal } from '../../syntax/diagnostic';
import { locate } from '../../syntax/source';
import { noTransactionMark, runsOutsideTransaction } from '../no-transaction';
import { type Statement, splitStatements } from '../statements';
import { splitGuards } from './split-guards';
import { type SqlFile, spanOf, whereIs } from './statement-places';

/** One statement, or those of a block without its BEGIN and COMMIT. An ordinary file is a single step. */
export interface Step {
  readonly statements: readonly Statement[];
  readonly begin?: Statement;
  readonly rollsBack?: boolean;
}

const begins = /^(begin|start transaction)( |$)/;
const ends = /^(commit|end|abort|rollback)( work| transaction)?( and no chain)?$/;
/** The words of a statement that starts or ends a transaction. */
export const transactionControl =
  /^(begin|start transaction|commit|end|abort|prepare transaction|rollback(?!( \w+)? to( |$)))( |$)/;

/** CREATE INDEX, DROP INDEX or REINDEX with CONCURRENTLY. */
export function isConcurrentIndexWork({ words }: Statement): boolean {
  return /^((create (unique )?|drop )index concurrently|reindex( \w+)*? concurrently(?! (false|off)\b))( |$)/.test(
    words,
  );
}

export function isConcurrentDetach({ words }: Statement): boolean {
  return /^alter table .*detach partition .*concurrently$/.test(words);
}

function fitsNoTransaction(statement: Statement): boolean {
  const others = /^(vacuum|alter system|(create|drop) (database|tablespace)|reindex (schema|database|system))( |$)/;
  return isConcurrentIndexWork(statement) || isConcurrentDetach(statement) || others.test(statement.words);
}

/**
 * Whether the file runs outside a transaction. One that holds only what no transaction can, and settings, needs no mark:
 * the first release had users write such files, and a merged file cannot be edited.
 */
export function runsInSteps({ text }: SqlFile): boolean {
  if (runsOutsideTransaction(text)) return true;
  const work = splitStatements(text).filter(({ words }) => !/^(re)?set (?!local )/.test(words));
  return work.length > 0 && work.every(fitsNoTransaction);
}

export function markRemedy(file: SqlFile): string {
  const remedy = `Put the line \`${noTransactionMark}\` at the top of the file, so that each statement commits by itself.`;
  const start = file.text.search(/lazy-?elephant:?\s*no[ _-]?transaction/i);
  if (start < 0) return remedy;
  const { line } = locate({ source: file, start, end: start });
  return `${remedy} Line ${line} does not count: the mark must be just these words, with only \`--\` comments above it.`;
}

function metaCommandRemedy(command: string): string {
  if (/^\\(c|connect)$/.test(command))
    return 'Remove it: the connection string names the database. Dump without `--create`.';
  if (/^\\(i|ir|include|include_relative)$/.test(command))
    return "Put that file's SQL here, or in a migration of its own.";
  if (command === '\\copy') return 'Write `COPY ... FROM stdin;`, with the rows below it and `\\.` after them.';
  if (/^\\(gexec|gset|set|unset|if|elif|else|endif)$/.test(command)) return 'Write the values out, or use a DO block.';
  return 'Remove it, or write it as SQL.';
}

function refusalAt(file: SqlFile, statement: Statement, trouble: string, remedy: string): Refusal {
  return new Refusal(spanOf(file, statement), `${file.name} ${trouble}. Nothing was applied.`, remedy);
}

function refuseConcurrent(file: SqlFile, statements: readonly Statement[], remedy: string): void {
  // REINDEX takes the word as an option too, which may be turned off, so the server judges that one.
  const found = statements.find(
    (statement) =>
      (isConcurrentIndexWork(statement) && !/^reindex\s*\(/i.test(statement.sql)) || isConcurrentDetach(statement),
  );
  if (found) throw refusalAt(file, found, 'has CONCURRENTLY, which cannot run inside a transaction', remedy);
}

/** A file may be wrapped in one BEGIN and COMMIT. Any other end of a transaction would leave it half applied. */
function wholeFile(file: SqlFile, all: readonly Statement[]): Step {
  const isWrapped =
    /^(begin|start)( work| transaction)?$/.test(all[0]?.words ?? '') &&
    /^(commit|end)( work| transaction)?$/.test(all.at(-1)?.words ?? '');
  const statements = isWrapped ? all.slice(1, -1) : all;
  refuseConcurrent(file, statements, markRemedy(file));
  const stray = statements.find(({ words }) => transactionControl.test(words));
  if (!stray) return { statements };
  const remedy = `Each file runs in one transaction. Remove this statement, or split the file in two here. Or: ${markRemedy(file)}`;
  throw refusalAt(file, stray, 'starts or ends a transaction of its own', remedy);
}

export const blockRemedy = 'Move it out of its BEGIN ... COMMIT block: it must be a statement by itself.';

function separateSteps(file: SqlFile, all: readonly Statement[]): Step[] {
  const steps: Step[] = [];
  let begin: Statement | undefined;
  let statements: Statement[] = [];
  const finish = (rollsBack = false): void => {
    if (begin || statements.length > 1) refuseConcurrent(file, statements, blockRemedy);
    if (begin || statements.length > 0) steps.push({ statements, begin, rollsBack });
    [begin, statements] = [undefined, []];
  };
  for (const statement of all) {
    const { words, joinsNext } = statement;
    if (!begin && begins.test(words)) begin = statement;
    else if (ends.test(words)) finish(/^(abort|rollback)/.test(words));
    else if (transactionControl.test(words)) {
      const remedy = 'Write plain `BEGIN; ... COMMIT;` blocks, one after another.';
      throw refusalAt(file, statement, 'nests, chains or prepares a transaction', remedy);
    } else {
      statements.push(statement);
      if (!begin && !joinsNext) finish();
    }
  }
  if (begin) throw refusalAt(file, begin, 'never commits this transaction', 'Add `COMMIT;` where it ends.');
  finish();
  const [opening, closing] = splitGuards(steps.map((step) => step.statements)) ?? [];
  if (!opening) return steps;
  const remedy = `Put \`BEGIN;\` above it and \`COMMIT;\` below the block at ${whereIs(file, closing)}. Or set \`"online": true\` and plan it again.`;
  throw refusalAt(file, opening, 'would commit this guard apart from the one that undoes it', remedy);
}

/** `standardStrings` is the session's `standard_conforming_strings`. */
export function stepsOf(file: SqlFile, standardStrings = true): Step[] {
  const all = splitStatements(file.text, standardStrings);
  for (const statement of all) {
    const command = statement.metaCommand;
    if (command)
      throw refusalAt(file, statement, `has \`${command}\`, which only psql can run`, metaCommandRemedy(command));
  }
  return runsInSteps(file) ? separateSteps(file, all) : [wholeFile(file, all)];
}
