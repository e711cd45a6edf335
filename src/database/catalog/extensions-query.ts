// The query for the installed extensions.
import { dependent } from './catalog-queries';

export const extensionsQuery = `
  SELECT e.extname AS name, n.nspname AS schema,
    n.nspname <> coalesce((SELECT v.schema FROM pg_available_extension_versions v
      WHERE v.name = e.extname AND v.version = e.extversion), 'public') AS displaced,
    ARRAY(SELECT r.extname::text FROM pg_depend d JOIN pg_extension r ON r.oid = d.refobjid
      WHERE ${dependent('pg_extension', 'e.oid')} AND d.refclassid = 'pg_extension'::regclass) AS requires
  FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace
  WHERE e.extname <> 'plpgsql'
  ORDER BY 1`;
