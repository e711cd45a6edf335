import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { runsOutsideTransaction } from '../../../src/migrations/no-transaction';
import { packagedFile } from '../../support/packaged-tools';
import { readProjectFile, workspace } from '../../support/workspace';
import { backfillCases, onlineCases } from './cases';
import { generateInto } from './online-history';

const squawk = packagedFile('squawk', 'squawk-cli/js/bin/squawk');

/** The findings over all the cases, each as its rule and the line that it is about. */
function findings(online) {
  const scripts = [...onlineCases, ...backfillCases].flatMap(({ before, after }) => {
    const files = new Map();
    generateInto(files, before);
    return generateInto(files, after, online).scripts;
  });
  const texts = scripts.map((sql) => (runsOutsideTransaction(sql) ? sql : `BEGIN;\n${sql}COMMIT;\n`));
  const files = Object.fromEntries(texts.map((text, index) => [`${index}.sql`, text]));
  const args = [squawk, '--reporter=json', '--pg-version=15', ...Object.keys(files)];
  const { stdout } = spawnSync(process.execPath, args, { cwd: workspace(files).root, encoding: 'utf8' });
  return JSON.parse(stdout).map(({ rule_name, file, line }) => [rule_name, files[file].split('\n')[line]]);
}

const aboutLocks = /concurrent|not-valid|foreign-key|unique-constraint|primary-key|not-nullable|syntax/;

test.skipIf(!squawk)('squawk finds no long lock in online plans, and the docs explain its other findings', () => {
  const found = findings(true);
  const page = readProjectFile('docs/online.md');
  expect(found.filter(([rule]) => !page.includes(`\`${rule}\``))).toEqual([]);
  expect(found.filter(([rule]) => aboutLocks.test(rule))).toEqual([
    ['require-concurrent-index-deletion', 'DROP INDEX public.team_code_idx;'],
  ]);
  expect(findings(false).filter(([rule]) => aboutLocks.test(rule)).length).toBeGreaterThan(20);
});
