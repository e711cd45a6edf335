import { appendFileSync } from 'node:fs';
import { setOutput } from '@actions/core';
import { unifiedDiff } from '../project/diff';
import { formatDiagnostic } from '../project/report';
import { type Diagnostic, error, hasErrors, messageOf, Refusal } from '../syntax/diagnostic';
import { type Findings, inspect } from './check/findings';
import { publish } from './comments/publish';
import { fix } from './fix/fix';
import { readInputs } from './job/inputs';
import { type Job, withJob } from './job/job';
import { Log } from './job/log';
import { readWorkflow } from './job/workflow';
import { annotationOf, chooseAnnotations } from './report/annotations';
import { fenced } from './report/markdown';
import { markdownReport } from './report/report';
import { hazardText, headline, remedy } from './report/wording';
import { judge, type Verdict } from './verdict';

/** GitHub drops a summary of more than 1 MiB. */
const summaryRoom = 1_000_000;

export async function runAction(): Promise<void> {
  // With this set, simple-git would print git's environment, and the token with it.
  delete process.env.DEBUG;
  const log = new Log();
  try {
    const passed = await withJob({ inputs: readInputs(), workflow: readWorkflow(process.env), log }, run);
    process.exitCode = passed ? 0 : 1;
  } catch (thrown) {
    // Not `setFailed`, which would write the message unchecked.
    process.exitCode = 1;
    const diagnostic = diagnosticOf(thrown);
    log.annotate(annotationOf(diagnostic));
    writeSummary(log, `### Lazy Elephant could not run\n\n${fenced('text', formatDiagnostic(diagnostic))}\n`);
  }
}

async function run(job: Job): Promise<boolean> {
  const { log, directory } = job;
  const findings = await inspect(job);
  const canFix = job.inputs.mode === 'fix' && findings.changes.length > 0 && !hasErrors(findings.diagnostics);
  printFindings(log, findings, judge(job, findings).diagnostics);
  const verdict = judge(job, findings, canFix ? await fix(job, findings) : undefined);

  log.print(`Lazy Elephant: ${headline(verdict)}. ${verdict.stale.length > 0 ? remedy(verdict, directory) : ''}`);
  for (const annotation of chooseAnnotations(verdict, directory)) log.annotate(annotation);
  writeSummary(log, markdownReport(verdict, { directory, room: summaryRoom }));
  writeOutputs(log, verdict);

  await publish(job, verdict);
  return verdict.passed;
}

function printFindings(log: Log, { changes, migrations = [] }: Findings, diagnostics: readonly Diagnostic[]): void {
  const hazards = migrations.flatMap(({ path, hazards }) => hazards.map((each) => `${path}: ${hazardText(each)}`));
  const blocks = [...diagnostics.map((found) => formatDiagnostic(found)), ...changes.map(unifiedDiff), ...hazards];
  if (blocks.length > 0) log.print(blocks.join('\n'));
}

function writeOutputs(log: Log, { findings, pushed }: Verdict): void {
  try {
    // `setOutput` does not create the file.
    if (process.env.GITHUB_OUTPUT) appendFileSync(process.env.GITHUB_OUTPUT, '');
    setOutput('stale', findings.changes.length > 0);
    setOutput('files', JSON.stringify((pushed ?? findings).changes.map(({ path }) => path)));
    setOutput('commit-sha', pushed?.commit ?? '');
  } catch (thrown) {
    log.warnOnce(`The step's outputs could not be written: ${messageOf(thrown)}`);
  }
}

function writeSummary(log: Log, markdown: string): void {
  try {
    if (process.env.GITHUB_STEP_SUMMARY) appendFileSync(process.env.GITHUB_STEP_SUMMARY, markdown);
  } catch (thrown) {
    log.warnOnce(`The job's summary could not be written: ${messageOf(thrown)}`);
  }
}

function diagnosticOf(thrown: unknown): Diagnostic {
  if (thrown instanceof Refusal) return thrown.diagnostic;
  return error(undefined, `Lazy Elephant failed: ${messageOf(thrown)}`, 'If a rerun fails too, please report it.');
}
