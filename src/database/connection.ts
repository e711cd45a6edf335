import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { messageOf, Refusal } from '../syntax/diagnostic';
import { type ConnectionSettings, parseConnectionString, type Server } from './connection-string';
import { startupOptions } from './startup-settings';

function readCertificate(path: string | undefined): Buffer | undefined {
  try {
    return path ? readFileSync(path) : undefined;
  } catch {
    throw new Refusal(undefined, `Cannot read the certificate or key file ${path}.`, 'Check its path and permissions.');
  }
}

function tlsOptions({ sslMode, values }: ConnectionSettings): ConnectionOptions {
  const certificate = readCertificate(values.certificate);
  return {
    rejectUnauthorized: sslMode === 'verify-ca' || sslMode === 'verify-full',
    ...(sslMode === 'verify-ca' && { checkServerIdentity: () => undefined }),
    ca: values.rootCertificate === 'system' ? undefined : readCertificate(values.rootCertificate),
    ...(/\.(pfx|p12)$/i.test(values.certificate ?? '') ? { pfx: certificate } : { cert: certificate }),
    ...(values.key && { key: readCertificate(values.key) }),
    passphrase: values.keyPassword,
  };
}

/** `pg` either uses TLS or does not, so the modes that fall back take two attempts. */
function sslAttempts(settings: ConnectionSettings, { host }: Server): (ConnectionOptions | false)[] {
  if (settings.sslMode === 'disable' || host.startsWith('/')) return [false];
  const tls = tlsOptions(settings);
  if (settings.sslMode === 'allow') return [false, tls];
  return settings.sslMode === 'prefer' ? [tls, false] : [tls];
}

/** A client that remembers how it was opened. */
export class Connection extends pg.Client {
  /** `pg` sends these when it connects. */
  declare readonly connectionParameters: { options?: string };

  constructor(
    config: pg.ClientConfig,
    /** What the connection string asks of the server, even if a pooler would not take it. */
    readonly startupOptions: string,
    /** Opens another connection to the same server. */
    readonly openAnother: () => Promise<Connection>,
  ) {
    super(config);
    // For empty options, `pg` would fall back on PGOPTIONS.
    this.connectionParameters.options = config.options;
    // A lost connection also fails the running query, which reports it. Unheard, the event would crash the process.
    this.on('error', () => {});
  }
}

async function open(
  settings: ConnectionSettings,
  server: Server,
  ssl: ConnectionOptions | false,
  options = startupOptions(settings),
): Promise<Connection> {
  const { database, user, password, applicationName, sslNegotiation } = settings.values;
  const config: pg.ClientConfig = {
    ...server,
    database,
    user,
    password,
    ssl,
    ...(ssl && sslNegotiation?.toLowerCase() === 'direct' && { sslnegotiation: 'direct' }),
    enableChannelBinding: true,
    options,
    application_name: applicationName ?? 'lazy-elephant',
    connectionTimeoutMillis: settings.timeoutSeconds * 1000,
    keepAlive: true,
  };
  const client = new Connection(config, startupOptions(settings), () => open(settings, server, ssl, options));
  try {
    await client.connect();
    return client;
  } catch (failure) {
    client.connection.stream.destroy();
    // PgBouncer's words. Through a pooler, `apply` makes the settings itself.
    if (options && /unsupported startup parameter/.test(messageOf(failure))) return open(settings, server, ssl, '');
    throw failure;
  }
}

function causeOf(failure: unknown): string {
  if (failure instanceof AggregateError) return causeOf(failure.errors[0]);
  const message = messageOf(failure);
  return /password must be a/.test(message) ? 'the server asks for a password, and none was given' : message;
}

/** The caller ends the client. A failure is a `Refusal` that never holds the password. */
export async function connect(connectionString: string | undefined): Promise<Connection> {
  const text = connectionString ?? process.env.DATABASE_URL;
  if (!text?.trim()) {
    throw new Refusal(undefined, 'No database is named.', 'Pass `--connection <string>` or set DATABASE_URL.');
  }
  const settings = parseConnectionString(text, process.env);
  // `pg` takes the password file from the environment alone.
  if (settings.values.passwordFile) process.env.PGPASSFILE = settings.values.passwordFile;
  const failures = new Set<string>();
  for (const server of settings.servers) {
    const attempts = sslAttempts(settings, server);
    for (const ssl of attempts) {
      try {
        return await open(settings, server, ssl);
      } catch (failure) {
        const cause = causeOf(failure);
        const isOptionalTls = attempts.length > 1 && cause.includes('does not support SSL');
        if (!isOptionalTls) failures.add(`${server.host}:${server.port}: ${cause}`);
        if (cause.includes('timeout expired')) break;
      }
    }
  }
  throw new Refusal(
    undefined,
    `Cannot connect to ${[...failures].join('; ')}.`,
    'Check that the server runs, and the host, database, user, password and SSL mode of the connection string.',
  );
}
