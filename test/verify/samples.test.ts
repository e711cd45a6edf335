// Whole dumps as hand-written migrations: neither the replay nor `verify` may find fault with what a server takes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DatabaseVerifier } from '../../src/verify/verify-database';
import { projectRoot } from '../support/workspace';
import { migrated } from './live';
import { Project } from './project';

const folder = process.env.SAMPLE_SCHEMAS ?? join(projectRoot, '../shared/schemas');
const samples = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.sql')) : [];

test.each([join(projectRoot, 'test/import/hostile.sql'), ...samples.map((name) => join(folder, name))])(
  '%s',
  async (path) => {
    const project = new Project('own.only { id int pk }');
    project.add(readFileSync(path, 'utf8').replace(/^((DROP|CREATE) DATABASE .*|\\\w.*)$/gm, ''));
    expect((await project.generate()).report).not.toContain('error:');
    const database = await migrated(project.files, 'ALTER ROLE $name SUPERUSER');
    const verifier = new DatabaseVerifier();
    onTestFinished(() => verifier.close());
    expect(await verifier.verify(project.files, database.query)).toMatchObject({ differences: [], others: [] });
  },
);
