// The objects of a database in use that no template knows. All that have a name are called `x_` and a number.
//
// `create` gives the SQL, or nothing where the object does not fit. `probe` selects its state and its columns' names,
// by the table's oid, which no migration changes. `needs` says what a migration cannot change without touching it.
import { quoted } from '../model';
import { insertRows } from '../rows';

/** Triggers and rules act only for the owner, so that the test can put its own rows in. */
export const outsideSchema = `
  CREATE SCHEMA x_outside;
  CREATE TABLE x_outside.log (fired text);
  CREATE FUNCTION x_outside.act() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF session_user = 'postgres' THEN RETURN coalesce(NEW, OLD); END IF;
    IF TG_ARGV[1] = 'entity' THEN INSERT INTO x_outside.log VALUES (TG_NAME); END IF;
    IF TG_ARGV[0] = 'skip' THEN RETURN NULL; END IF;
    IF TG_ARGV[0] = 'stamp' THEN
      RETURN jsonb_populate_record(NEW, jsonb_build_object(
        (SELECT attname FROM pg_attribute WHERE attrelid = TG_RELID AND attnum = 1), 50 + (random() * 1e4)::int));
    END IF;
    RETURN coalesce(NEW, OLD);
  END $$`;

const columnsOf = (catalog, oid, table) => `(SELECT array_agg(DISTINCT attname::text) FROM pg_depend JOIN pg_attribute
  ON attrelid = refobjid AND attnum = refobjsubid WHERE classid = '${catalog}'::regclass AND objid = ${oid} AND refobjid = ${table})`;

/** For an object that a catalog lists under its name and table. */
function listedIn(catalog, prefix, state) {
  return ({ name, oid }) => `SELECT ROW(${state})::text, ${columnsOf(catalog, 'o.oid', oid)} FROM ${catalog} o
    WHERE ${prefix}name = '${name}' AND ${prefix === 'rule' ? 'ev_class' : `${prefix}relid`} = ${oid}`;
}

const trigger = {
  probe: listedIn('pg_trigger', 'tg', 'tgenabled, tgtype, tgdeferrable, tgqual IS NULL'),
  remove: ({ name }, table) => `DROP TRIGGER ${name} ON ${table}`,
};
const policy = {
  probe: listedIn('pg_policy', 'pol', 'polcmd, polpermissive, polroles'),
  remove: ({ name }, table) => `DROP POLICY ${name} ON ${table}`,
};
const constraint = {
  needs: 'columns',
  probe: ({ name, oid }) => `SELECT ROW(contype, convalidated, condeferrable)::text,
    (SELECT array_agg(attname::text) FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY (conkey))
    FROM pg_constraint WHERE conname = '${name}' AND conrelid = ${oid}`,
  remove: ({ name }, table) => `ALTER TABLE ${table} DROP CONSTRAINT ${name}`,
};
const outsider = (kind) => ({ remove: ({ name }) => `DROP ${kind} x_outside.${name}` });

function inMode({ table, name, random }, kind) {
  const mode = random.pick(['ENABLE', 'ENABLE', 'ENABLE', 'DISABLE', 'ENABLE ALWAYS', 'ENABLE REPLICA']);
  return `ALTER TABLE ${table} ${mode} ${kind} ${name}`;
}

const act = ({ role }, action) => `EXECUTE FUNCTION x_outside.act('${action}', '${role}')`;

/** These stand in no migration's way, and may be on junction and lookup tables too. */
const tableKinds = {
  'row security': {
    create: ({ table, random }) =>
      `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY${random.chance(0.8) ? ', FORCE ROW LEVEL SECURITY' : ''}`,
    probe: ({ oid }) => `SELECT ROW(relrowsecurity, relforcerowsecurity)::text, NULL FROM pg_class WHERE oid = ${oid}`,
  },
  policy: {
    ...policy,
    create: ({ table, name, random }) =>
      `CREATE POLICY ${name} ON ${table} ${random.pick(['USING (false)', 'FOR SELECT USING (true)', 'USING (true) WITH CHECK (false)'])}`,
  },
  'row trigger': {
    ...trigger,
    create: (o) => `CREATE TRIGGER ${o.name} BEFORE UPDATE OR DELETE ON ${o.table} FOR EACH ROW
      ${act(o, o.role === 'entity' ? o.random.pick(['skip', 'stamp']) : 'skip')}; ${inMode(o, 'TRIGGER')}`,
  },
  'audit trigger': {
    ...trigger,
    create(o) {
      const on = `${o.name} AFTER INSERT OR UPDATE OR DELETE ON ${o.table}`;
      const forms = [
        `TRIGGER ${on} FOR EACH ROW`,
        `TRIGGER ${on} FOR EACH STATEMENT`,
        `CONSTRAINT TRIGGER ${on} INITIALLY DEFERRED FOR EACH ROW`,
      ];
      return `CREATE ${o.random.pick(forms)} ${act(o, 'audit')}; ${inMode(o, 'TRIGGER')}`;
    },
  },
  rule: {
    create(o) {
      const actions = [
        'INSTEAD NOTHING',
        ...(o.role === 'entity' ? [`ALSO INSERT INTO x_outside.log VALUES ('${o.name}')`] : []),
      ];
      const event = o.role === 'entity' ? 'UPDATE' : o.random.pick(['UPDATE', 'DELETE']);
      return `CREATE RULE ${o.name} AS ON ${event} TO ${o.table} DO ${o.random.pick(actions)}; ${inMode(o, 'RULE')}`;
    },
    probe: listedIn('pg_rewrite', 'rule', 'ev_enabled, ev_type, is_instead'),
  },
  grant: {
    create: ({ table }) => `GRANT SELECT, INSERT ON ${table} TO PUBLIC`,
    probe: ({ oid }) => `SELECT relacl::text, NULL FROM pg_class WHERE oid = ${oid}`,
  },
};

const columnKinds = {
  'column policy': {
    ...policy,
    needs: 'columns',
    create: ({ table, name, list }) => `CREATE POLICY ${name} ON ${table} USING (num_nulls(${list}) > 0)`,
  },
  'column trigger': {
    ...trigger,
    needs: 'columns',
    create: (o) => `CREATE TRIGGER ${o.name} BEFORE UPDATE OF ${o.list} ON ${o.table} FOR EACH ROW ${act(o, 'skip')}`,
  },
  'column grant': {
    needs: 'columns',
    isPerColumn: true,
    mentionedAs: /privilege|grant/i,
    create: ({ table, list, reader }) => `GRANT SELECT (${list}) ON ${table} TO ${reader}`,
    probe: ({ oid }) => `SELECT min(attacl::text), array_agg(attname::text) FROM pg_attribute
      WHERE attrelid = ${oid} AND attacl IS NOT NULL AND NOT attisdropped HAVING count(*) > 0`,
    remove: ({ reader }, table) => `REVOKE ALL ON ${table} FROM ${reader}`,
  },
  check: {
    ...constraint,
    create: ({ table, name, list, random }) =>
      `ALTER TABLE ${table} ADD CONSTRAINT ${name} CHECK (num_nulls(${list}) < 3)${random.pick(['', ' NOT VALID'])}`,
  },
  'unique key': {
    ...constraint,
    withFirstColumn: true,
    create: ({ table, name, list }) => `ALTER TABLE ${table} ADD CONSTRAINT ${name} UNIQUE (${list})`,
  },
  exclusion: {
    ...constraint,
    withFirstColumn: true,
    create: ({ table, name, names }) =>
      `ALTER TABLE ${table} ADD CONSTRAINT ${name} EXCLUDE (${names.map((each) => `${quoted(each)} WITH =`)})`,
  },
  index: {
    needs: 'columns',
    create: ({ table, name, list, random }) =>
      `CREATE INDEX ${name} ON ${table} ${random.pick([`(${list})`, `((1)) WHERE num_nulls(${list}) = 0`])}`,
    probe: ({
      name,
      oid,
    }) => `SELECT ROW(indisvalid, indpred IS NULL)::text, ${columnsOf('pg_class', 'indexrelid', oid)}
      FROM pg_index JOIN pg_class c ON c.oid = indexrelid WHERE relname = '${name}' AND indrelid = ${oid}`,
    remove: ({ name }, _table, schema) => `DROP INDEX ${schema}.${name}`,
  },
  statistics: {
    ...outsider('STATISTICS'),
    needs: 'columns',
    withFirstColumn: true,
    create: ({ table, name, list }) => `CREATE STATISTICS x_outside.${name} ON ${list} FROM ${table}`,
    probe: listedIn('pg_statistic_ext', 'stx', 'stxkind'),
  },
  view: {
    ...outsider('VIEW'),
    needs: 'columns',
    create: ({ table, name, list }) => `CREATE VIEW x_outside.${name} AS SELECT ${list} FROM ${table}`,
    probe: ({ name, oid }) => `SELECT 'there', ${columnsOf('pg_rewrite', 'o.oid', oid)} FROM pg_rewrite o
      WHERE ev_class = to_regclass('x_outside.${name}')`,
  },
};

const publication = {
  probe: ({
    name,
    oid,
  }) => `SELECT ROW(pubupdate, prqual IS NULL, NOT pubupdate OR relreplident = 'f' OR EXISTS (SELECT FROM pg_index
      WHERE indrelid = c.oid AND indisvalid AND CASE relreplident WHEN 'd' THEN indisprimary ELSE indisreplident END))::text,
    ${columnsOf('pg_publication_rel', 'o.oid', oid)} FROM pg_publication p JOIN pg_publication_rel o ON prpubid = p.oid
    JOIN pg_class c ON c.oid = prrelid WHERE pubname = '${name}' AND prrelid = ${oid}`,
  remove: ({ name }) => `DROP PUBLICATION ${name}`,
};

const linkedKinds = {
  /** Its state says whether the table can still be updated, which takes a replica identity. */
  publication: {
    ...publication,
    needs: 'key',
    keyKinds: ['pk'],
    hasNoColumns: true,
    mentionedAs: /replica identity/i,
    create: ({ table, name }) => `CREATE PUBLICATION ${name} FOR TABLE ONLY ${table}`,
  },
  'publication of columns': {
    ...publication,
    needs: 'columns',
    create: ({ table, name, list }) =>
      `CREATE PUBLICATION ${name} FOR TABLE ONLY ${table} (${list}) WITH (publish = 'insert')`,
  },
  'replica identity': {
    needs: 'key',
    keyKinds: ['pk', 'uq', 'unique'],
    needsNotNull: true,
    mentionedAs: /replica identity/i,
    create: ({ table, name, index }) =>
      `ALTER TABLE ${table} REPLICA IDENTITY USING INDEX ${quoted(index)}; CREATE PUBLICATION ${name} FOR TABLE ONLY ${table}`,
    probe: ({ oid }) => `SELECT relreplident::text, (SELECT array_agg(attname::text) FROM pg_attribute
        WHERE attrelid = indrelid AND attnum = ANY (indkey))
      FROM pg_index JOIN pg_class c ON c.oid = indrelid WHERE indrelid = ${oid} AND indisreplident AND indisvalid`,
    remove: ({ name }, table) => `ALTER TABLE ${table} REPLICA IDENTITY FULL; DROP PUBLICATION ${name}`,
  },
  'foreign key': {
    ...outsider('TABLE'),
    needs: 'key',
    keyKinds: ['pk', 'uq', 'unique'],
    create: ({ table, name, list }) => `CREATE TABLE x_outside.${name} AS SELECT ${list} FROM ONLY ${table} LIMIT 0;
      ALTER TABLE x_outside.${name} ADD CONSTRAINT ${name} FOREIGN KEY (${list}) REFERENCES ${table} (${list})`,
    probe: ({
      name,
      oid,
    }) => `SELECT convalidated::text, ${columnsOf('pg_constraint', 'o.oid', oid)} FROM pg_constraint o
      WHERE conname = '${name}' AND confrelid = ${oid}`,
  },
  /** It has the parent's rows, and lasts for one step. The probe gives the positions of its stored columns. */
  'child table': {
    ...outsider('TABLE'),
    needs: 'table',
    mentionedAs: /identity column to table that has child tables/,
    create: ({ table, name, model, entity }) =>
      `CREATE TABLE x_outside.${name} () INHERITS (${table}); ${insertRows(model, entity, `x_outside.${name}`)}`,
    probe: ({ name, oid }) =>
      `SELECT 'there', (SELECT array_agg(attnum::int) FROM pg_attribute WHERE attrelid = inhrelid AND attgenerated = '')
      FROM pg_inherits WHERE inhrelid = to_regclass('x_outside.${name}') AND inhparent = ${oid}`,
  },
};

export const kinds = { ...tableKinds, ...columnKinds, ...linkedKinds };
export const tableKindNames = Object.keys(tableKinds);
export const kindNames = [...Object.keys(kinds), ...tableKindNames, 'row security', 'row security', 'replica identity'];
