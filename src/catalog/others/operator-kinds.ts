// Operators, with their families and classes, and casts.
import { functionName, operatorName, optionsOf, qualifiedName } from '../kinds/sql-fragments';
import { addressesIn, type OtherKind } from './other-kind';

const typeOrNone = (oid: string): string => `COALESCE(format_type(NULLIF(${oid}, 0), NULL), 'NONE')`;
const usingMethod = (oid: string): string => `(SELECT ' USING ' || quote_ident(amname) FROM pg_am WHERE oid = ${oid})`;
const familyName = (oid: string): string => qualifiedName('pg_opfamily', 'opf', oid);

/** A condition for the members that were declared with the row `o` of `holder`. */
function declaredIn(holder: string, catalog: string): string {
  return `part.oid IN (SELECT objid FROM pg_depend
    WHERE classid = '${catalog}'::regclass AND refclassid = '${holder}'::regclass AND refobjid = o.oid)`;
}

/**
 * PostgreSQL ties some members of a class to its family alone, such as all operators of a GiST class. They count as the
 * class's if they are for its type, and nothing else of the family is.
 */
function ofClass(catalog: string, prefix: string): string {
  return `(${declaredIn('pg_opclass', catalog)} OR ${prefix}family = o.opcfamily AND ${isImplicit('o.opcfamily')})`;
}

/** The family that CREATE OPERATOR CLASS makes when it names none. */
function isImplicit(family: string): string {
  return `(SELECT count(*) = 1 AND bool_and(c.opcname = f.opfname AND c.opcnamespace = f.opfnamespace)
    FROM pg_opfamily f JOIN pg_opclass c ON c.opcfamily = f.oid WHERE f.oid = ${family})`;
}

function members(operators: string, functions: string): string {
  return `ARRAY(SELECT 'OPERATOR ' || amopstrategy || ' ' || amopopr::regoperator
      || COALESCE(' FOR ORDER BY ' || ${familyName('amopsortfamily')}, '')
    FROM pg_amop part WHERE ${operators} ORDER BY amopstrategy, amopopr::regoperator::text COLLATE "C")
    || ARRAY(SELECT format('FUNCTION %s (%s, %s) %s', amprocnum, amproclefttype::regtype, amprocrighttype::regtype, amproc::regprocedure)
    FROM pg_amproc part WHERE ${functions} ORDER BY amprocnum, amproc::regprocedure::text COLLATE "C")`;
}

function memberAddresses(operators: string, functions: string): string {
  return `to_json(${addressesIn('pg_amop', operators)} || ${addressesIn('pg_amproc', functions)})`;
}

const classMembers = [ofClass('pg_amop', 'amop'), ofClass('pg_amproc', 'amproc')] as const;
const familyMembers = [declaredIn('pg_opfamily', 'pg_amop'), declaredIn('pg_opfamily', 'pg_amproc')] as const;

export const operatorKinds: readonly OtherKind[] = [
  {
    word: 'OPERATOR',
    catalog: 'pg_operator',
    prefix: 'opr',
    isInSchema: true,
    // The others are shells, which another operator's COMMUTATOR or NEGATOR has made.
    where: 'oprcode <> 0',
    suffix: `format('(%s, %s)', ${typeOrNone('oprleft')}, ${typeOrNone('oprright')})`,
    definition: optionsOf({
      FUNCTION: functionName('o.oprcode'),
      LEFTARG: 'format_type(NULLIF(oprleft, 0), NULL)',
      RIGHTARG: 'format_type(NULLIF(oprright, 0), NULL)',
      COMMUTATOR: `'OPERATOR(' || ${operatorName('o.oprcom')} || ')'`,
      NEGATOR: `'OPERATOR(' || ${operatorName('o.oprnegate')} || ')'`,
      RESTRICT: functionName('o.oprrest'),
      JOIN: functionName('o.oprjoin'),
      HASHES: 'NULLIF(oprcanhash, false)',
      MERGES: 'NULLIF(oprcanmerge, false)',
    }),
    sql: (name, definition) => `CREATE OPERATOR ${name} (${definition})`,
  },
  {
    word: 'OPERATOR FAMILY',
    catalog: 'pg_opfamily',
    prefix: 'opf',
    isInSchema: true,
    where: `NOT COALESCE(${isImplicit('o.oid')}, false)`,
    suffix: usingMethod('opfmethod'),
    definition: `array_to_string(${members(...familyMembers)}, ', ')`,
    parts: memberAddresses(...familyMembers),
    sql: (name, list, using) =>
      `CREATE OPERATOR FAMILY ${name}${using}${list && `;\nALTER OPERATOR FAMILY ${name}${using} ADD ${list}`}`,
  },
  {
    word: 'OPERATOR CLASS',
    catalog: 'pg_opclass',
    prefix: 'opc',
    isInSchema: true,
    suffix: usingMethod('opcmethod'),
    definition: `concat(CASE WHEN opcdefault THEN 'DEFAULT ' END, 'FOR TYPE ', opcintype::regtype, ${usingMethod('opcmethod')},
      CASE WHEN NOT ${isImplicit('o.opcfamily')} THEN ' FAMILY ' || ${familyName('opcfamily')} END, ' AS ',
      COALESCE(NULLIF(array_to_string(${members(...classMembers)} || ('STORAGE ' || NULLIF(opckeytype, 0)::regtype), ', '), ''),
        'STORAGE ' || opcintype::regtype))`,
    dropsAs: `CASE WHEN ${isImplicit('o.opcfamily')} THEN 'OPERATOR FAMILY' END`,
    parts: memberAddresses(...classMembers),
    sql: (name, definition) => `CREATE OPERATOR CLASS ${name} ${definition}`,
  },
  {
    word: 'CAST',
    catalog: 'pg_cast',
    prefix: 'cast',
    isInSchema: false,
    hasOwner: false,
    name: `format('(%s AS %s)', castsource::regtype, casttarget::regtype)`,
    definition: `CASE castmethod WHEN 'f' THEN 'WITH FUNCTION ' || castfunc::regprocedure WHEN 'i' THEN 'WITH INOUT'
      ELSE 'WITHOUT FUNCTION' END || CASE castcontext WHEN 'a' THEN ' AS ASSIGNMENT' WHEN 'i' THEN ' AS IMPLICIT' ELSE '' END`,
  },
];
