import { readProjectFile } from '../support/workspace';

/** Each `elephant` block, with the `sql` block that follows it. */
export const docExamples = ['docs/language.md', 'README.md'].flatMap((path) =>
  [...readProjectFile(path).matchAll(/```elephant\n([^`]*)```\n[^`]*(?:`[^`\n]+`[^`]*)*```sql\n([^`]*)```/g)].map(
    ([, template, sql]) => ({
      name: `${path}: ${template.split('\n')[0]}`,
      template,
      sql,
    }),
  ),
);
