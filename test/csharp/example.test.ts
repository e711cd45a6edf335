import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createDatabase } from '../support/database';
import { dotnetBuild } from '../support/dotnet';
import { isMissing } from '../support/tools';
import { projectRoot, runProcess, workspace } from '../support/workspace';

test.skipIf(isMissing('dotnet'))("the example's program runs on its migrated database, and runs again", async () => {
  const shop = workspace();
  const filter = (path) => !/[\\/]shop[\\/](bin|obj)$/.test(path);
  cpSync(join(projectRoot, 'examples/shop'), shop.root, { recursive: true, filter });
  expect(await shop.cli(['generate'])).toMatchObject({ code: 0 });
  const build = await dotnetBuild(shop.root, ['-o', 'bin', '-p:NuGetAudit=false', '-p:UseAppHost=false']);
  expect(build.code, build.output).toBe(0);
  const database = await createDatabase();
  onTestFinished(() => database.close());
  const run = () => runProcess('dotnet', ['bin/Shop.dll', database.npgsql], { cwd: shop.root });

  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining('lazy-elephant apply') });
  expect(await shop.cli(['apply', '--connection', database.npgsql])).toMatchObject({ code: 0 });
  expect((await run()).output.split(/\r?\n/)).toEqual([
    '1000 products',
    'Order 1: 2 lines, 11.00 in all',
    "Ada's orders: 1 Paid",
    '',
  ]);
  expect((await run()).output).toContain("Ada's orders: 1 Paid, 2 Paid");
});
