// How the server is started: alone, small, and the same on every machine.
import { dataDirectory } from './file-system';

const settings = {
  // An error must not end a single-user server.
  exit_on_error: 'off',
  max_stack_depth: '2MB',
  shared_buffers: '4MB',
  wal_buffers: '64kB',
  max_connections: '1',
  superuser_reserved_connections: '0',
  max_locks_per_transaction: '1024',
  max_pred_locks_per_transaction: '10',
  // There are no other processes.
  autovacuum: 'off',
  autovacuum_worker_slots: '1',
  dynamic_shared_memory_type: 'sysv',
  io_method: 'sync',
  max_worker_processes: '0',
  max_parallel_workers: '0',
  max_parallel_workers_per_gather: '0',
  max_parallel_maintenance_workers: '0',
  max_wal_senders: '0',
  max_replication_slots: '0',
  // Nothing outlives the run.
  fsync: 'off',
  full_page_writes: 'off',
  wal_level: 'minimal',
  wal_init_zero: 'off',
  track_activities: 'off',
  track_counts: 'off',
  log_min_messages: 'panic',
  client_encoding: 'UTF8',
  datestyle: 'iso, mdy',
  default_text_search_config: 'pg_catalog.english',
  timezone: 'UTC',
};

export const commandLine: readonly string[] = [
  '/pglite/bin/postgres',
  '--single',
  ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`),
  '-D',
  dataDirectory,
  'postgres',
];
