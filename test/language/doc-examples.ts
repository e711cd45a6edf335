import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/workspace';

export const readDoc = (path) => readFileSync(join(projectRoot, path), 'utf8');

/** Each `elephant` block, with the `sql` block that follows it. */
export const docExamples = ['docs/language.md', 'README.md'].flatMap((path) =>
  [...readDoc(path).matchAll(/```elephant\n([^`]*)```\n[^`]*(?:`[^`\n]+`[^`]*)*```sql\n([^`]*)```/g)].map(
    ([, template, sql]) => ({
      name: `${path}: ${template.split('\n')[0]}`,
      template,
      sql,
    }),
  ),
);
