// Every function, operator and cast that the analysis trusts is tried on a real server, with awkward values.
import { expect, test } from 'vitest';
import { createAnalyser } from '../../../src/queries/analysis/analyser';
import * as vetted from '../../../src/queries/analysis/values/vetted-routines';
import { createDatabase } from '../../support/database';
import { ownEngine } from '../../support/engine';

const floats = ['0', '-1.5', 'NaN', 'Infinity'];
const times = ['2020-02-02', 'infinity', '-infinity'];
const json = ['null', '{}', '[]', '[null]', '{"a":null}', '1', 'true'];
const samples = {
  ...{ bool: ['t', 'f'], int2: ['0', '-1', '2'], int4: ['0', '-1', '2'], int8: ['0', '-1', '2'] },
  ...{ float4: floats, float8: floats, numeric: floats, date: times, timestamp: times, timestamptz: times },
  ...{ text: ['', 'a', 'day', 'UTC', '(x)?'], varchar: ['', 'a'], bpchar: ['', 'a'], name: [''], bytea: ['', 'a'] },
  ...{ time: ['00:00'], timetz: ['00:00+01'], interval: ['0', '-1 month'], json, jsonb: json, bit: ['', '1'] },
  ...{ jsonpath: ['$.a', 'strict $.b', '$ > 1'], tsvector: ['', 'a'], tsquery: ['', 'a'], regconfig: ['simple'] },
  ...{ inet: ['::1', '10.0.0.0/8'], cidr: ['10.0.0.0/8'], money: ['0'], _text: ['{}', '{a}', '{NULL}'] },
  ...{ _int4: ['{}', '{NULL}', '{1}'], int4range: ['empty', '(,)', '[1,2)'], int4multirange: ['{}', '{(,)}'] },
  ...{ path: ['((0,0),(1,1))', '[(0,0)]'], lseg: ['(0,0),(0,0)', '(1,0),(2,0)'], box: ['(0,0),(0,0)', '(2,2),(3,3)'] },
};

const concrete = {
  ...{ any: 'int4', anyelement: 'int4', anynonarray: 'int4', anycompatible: 'int4', anyarray: '_int4' },
  ...{ anycompatiblearray: '_int4', anyrange: 'int4range', anymultirange: 'int4multirange' },
};

/** Each as a template with `§` for its operands, and their types. */
const routinesSql = `
  WITH routine (form, types) AS (
    SELECT format('pg_catalog.%I(%s)', proname, array_to_string(array_fill('§'::text, ARRAY[pronargs]), ', ')), proargtypes::oid[]
    FROM pg_proc WHERE proname = ANY ($1) AND prokind = 'f' AND provolatile <> 'v' AND pronargs BETWEEN 1 AND 4
    UNION ALL
    SELECT concat(CASE WHEN oprleft <> 0 THEN '§ ' END, oprname, ' §'), array_remove(ARRAY[oprleft, oprright], 0) FROM pg_operator
    UNION ALL
    SELECT '§::' || casttarget::regtype, ARRAY[castsource] FROM pg_cast)
  SELECT form, ARRAY(SELECT typname::text FROM unnest(types) WITH ORDINALITY u (oid, n) JOIN pg_type USING (oid) ORDER BY n) AS types
  FROM routine`;

const givingNullSql = `
  CREATE FUNCTION giving_null(calls text[]) RETURNS SETOF text LANGUAGE plpgsql AS $$
  DECLARE call text; is_null bool;
  BEGIN
    FOREACH call IN ARRAY calls LOOP
      BEGIN
        EXECUTE format('SELECT bool_or(num_nulls(v) > 0) FROM (SELECT %s AS v) s', call) INTO is_null;
        IF is_null THEN RETURN NEXT call; END IF;
      EXCEPTION WHEN undefined_function THEN RAISE; WHEN OTHERS THEN
      END;
    END LOOP;
  END $$`;

function withOperands(form, operands) {
  const rest = [...operands];
  return form.replaceAll('§', () => rest.shift());
}

function combinations([type, ...rest]) {
  if (!type) return [[]];
  return samples[type].flatMap((value) => combinations(rest).map((others) => [`'${value}'::"${type}"`, ...others]));
}

test('what is called non-nullable for arguments that are not NULL gives no NULL', async ({ onTestFinished }) => {
  const [engine, database] = await Promise.all([ownEngine(), createDatabase()]);
  onTestFinished(() => database.close());
  const names = [...Object.values(vetted).flatMap((list) => [...list]), 'lower', 'upper', 'substring', 'date_part'];
  const routines = (await database.rows(routinesSql, [names]))
    .map(({ form, types }) => ({ form, types: types.map((type) => concrete[type] ?? type) }))
    .filter(({ types }) => types.every((type) => samples[type]));
  const typeNames = Object.keys(samples);
  await engine.run(`CREATE TABLE sample (${typeNames.map((type) => `"${type}" "${type}" NOT NULL`)})`);
  const analyse = createAnalyser(engine);
  const trusted = [];
  const judge = async (some) => {
    const list = some.map(({ form, types }) =>
      withOperands(
        form,
        types.map((type) => `"${type}"`),
      ),
    );
    const { facts } = await analyse({ sql: `SELECT ${list.join(', ')} FROM sample`, nullable: [] });
    if (facts) trusted.push(...some.filter((_, index) => !facts.columns[index].nullable));
    else if (some.length > 1) for (const half of [0, 1]) await judge(some.filter((_, index) => index % 2 === half));
  };
  for (let at = 0; at < routines.length; at += 64) await judge(routines.slice(at, at + 64));
  const calls = trusted.flatMap(({ form, types }) =>
    combinations(types).map((operands) => withOperands(form, operands)),
  );
  await database.run(`SET client_min_messages = error; ${givingNullSql}`);
  expect(trusted.length).toBeGreaterThan(700);
  const control = "to_char(now(), '')";
  expect(await database.rows('SELECT giving_null($1) AS call', [[control, ...calls]])).toEqual([{ call: control }]);
});
