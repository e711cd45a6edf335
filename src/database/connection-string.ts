// Reads Npgsql's `Host=..;Database=..` form and libpq's URLs. No message quotes the input: any part of a malformed
// string may be a piece of the password.
import { closest, Refusal } from '../syntax/diagnostic';

const sslModes = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
export type SslMode = (typeof sslModes)[number];

export interface Server {
  readonly host: string;
  readonly port: number;
}

export interface ConnectionSettings {
  /** Tried in order. */
  readonly servers: readonly Server[];
  readonly sslMode: SslMode;
  readonly timeoutSeconds: number;
  readonly values: Values;
}

/** Each setting's keywords in both forms, in lower case without spaces or underscores. */
const keywords = {
  host: ['host', 'server'],
  port: ['port'],
  database: ['database', 'db', 'dbname'],
  user: ['username', 'userid', 'uid', 'user'],
  password: ['password', 'psw', 'pwd'],
  passwordFile: ['passfile'],
  sslMode: ['sslmode', 'ssl'],
  sslNegotiation: ['sslnegotiation'],
  rootCertificate: ['rootcertificate', 'sslrootcert'],
  certificate: ['sslcertificate', 'sslcert', 'clientcertificate'],
  key: ['sslkey', 'clientcertificatekey'],
  keyPassword: ['sslpassword'],
  searchPath: ['searchpath'],
  timeZone: ['timezone'],
  options: ['options'],
  applicationName: ['applicationname'],
  timeout: ['timeout', 'connecttimeout'],
} as const;

type Setting = keyof typeof keywords;
type Values = Partial<Record<Setting, string>>;

/** They tune an application's pool and driver, and mean nothing to one short session. */
const ignoredKeywords = `arraynullabilitymode autoprepareminusages cancellationtimeout channelbinding
  checkcertificaterevocation clientencoding commandtimeout connectionidlelifetime connectionlifetime
  connectionpruninginterval convertinfinitydatetime encoding enlist entityadmindatabase entitytemplatedatabase
  gssencmode gssencryptionmode hostrecheckseconds includeerrordetail includeerrordetails includefailedbatchedcommand
  includerealm integratedsecurity internalcommandtimeout keepalive keepalives keepalivescount keepalivesidle
  keepalivesinterval kerberosservicename krbsrvname loadbalancehosts loadbalancetimeout loadtablecomposites
  logparameters maxautoprepare maximumpoolsize maxpoolsize minimumpoolsize minpoolsize multiplexing noresetonclose
  persistsecurityinfo pgbouncer pooling readbuffersize requireauth servercompatibilitymode socketreceivebuffersize
  socketsendbuffersize targetsessionattributes targetsessionattrs tcpkeepalive tcpkeepaliveinterval tcpkeepalivetime
  trustservercertificate uselibpqcompat writebuffersize writecoalescingbufferthresholdbytes`;

const forms =
  'Write `Host=localhost;Database=shop;Username=me;Password="..."` or `postgres://me:...@localhost/shop`. ' +
  'Quote a password that holds `;`, and percent-encode one in a URL.';

function malformed(cause: string, hint = forms): Refusal {
  return new Refusal(undefined, `The connection string ${cause}.`, hint);
}

function npgsqlPairs(text: string): [string, string][] {
  const pair = /[\s;]*([^=;]+)=\s*(?:"((?:[^"]|"")*)"|'((?:[^']|'')*)'|([^;"'][^;]*|))\s*(?:;[\s;]*|$)/y;
  const pairs: [string, string][] = [];
  while (pair.lastIndex < text.length) {
    const [, keyword, doubleQuoted, singleQuoted, bare = ''] = pair.exec(text) ?? [];
    if (keyword === undefined) throw malformed('is neither a list of `keyword=value;` pairs nor a postgres:// URL');
    pairs.push([keyword, doubleQuoted?.replaceAll('""', '"') ?? singleQuoted?.replaceAll("''", "'") ?? bare.trim()]);
  }
  return pairs;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformed('has a `%` that starts no percent-encoded character');
  }
}

function urlPairs(afterScheme: string): [string, string][] {
  const url = /^(?:([^:/?]*)(?::([^/?]*))?@)?([^@/?]*)(?:\/([^@?]*))?(?:\?(.*))?$/s.exec(afterScheme);
  const [, user = '', password = '', host = '', database = '', query = ''] = url ?? [];
  const parameters = query.split('&').filter(Boolean);
  if (!url || parameters.some((parameter) => parameter.includes('@') && !/^(user|password)=/.test(parameter))) {
    throw malformed('has an `@` after its host');
  }
  const given = parameters.map((parameter): [string, string] => {
    const [keyword = '', ...value] = parameter.split('=');
    return [keyword, value.join('=')];
  });
  return [...Object.entries({ user, password, host, database }), ...given].map(([key, value]) => [key, decoded(value)]);
}

function valuesOf(pairs: readonly [string, string][]): Values {
  const settings = new Map<string, Setting>(
    (Object.keys(keywords) as Setting[]).flatMap((setting) =>
      keywords[setting].map((word) => [word, setting] as const),
    ),
  );
  const ignored = ignoredKeywords.split(/\s+/);
  const values: Values = {};
  for (const [written, value] of pairs) {
    const keyword = written.toLowerCase().replace(/[\s_]/g, '');
    const setting = settings.get(keyword);
    if (!setting && !ignored.includes(keyword)) {
      const match = closest(keyword, [...settings.keys(), ...ignored]);
      throw malformed('has an unknown keyword', match ? `Did you mean \`${match.word}\`?` : forms);
    }
    if (setting !== 'password' && setting !== 'keyPassword' && /(password|psw|pwd)\s*=/i.test(value)) {
      throw malformed('lacks a separator before its password');
    }
    if (setting && value !== '') values[setting] = value;
  }
  return values;
}

function serversOf(hosts: string | undefined, defaultPort: string): Server[] {
  if (!hosts) throw malformed('names no host');
  return hosts.split(',').map((entry) => {
    const address = /^(?:\[([\da-f:.]+)\]|(\/[^:]*|[^\s:=@]+|[\da-f]*:[\da-f]*:[\da-f:.]*))(?::(\d+))?$/i;
    const [, bracketed, plain, port = defaultPort] = address.exec(entry.trim()) ?? [];
    const host = bracketed ?? plain;
    if (!host || !/^[1-9]\d*$/.test(port) || Number(port) > 65535) throw malformed('has an invalid host or port');
    return { host, port: Number(port) };
  });
}

function sslModeOf(written: string): SslMode {
  const word = written.toLowerCase().replace(/[-\s]/g, '');
  if (word === 'true' || word === '1' || word === 'noverify') return 'require';
  if (word === 'false' || word === '0') return 'disable';
  const mode = sslModes.find((candidate) => candidate.replace('-', '') === word);
  if (!mode) throw malformed('has an unknown SSL mode', `Use one of ${sslModes.join(', ')}.`);
  return mode;
}

/** What the string leaves out comes from PostgreSQL's usual environment variables. */
export function parseConnectionString(text: string, environment: NodeJS.ProcessEnv): ConnectionSettings {
  const trimmed = text.trim();
  const scheme = /^postgres(?:ql)?:\/\//i.exec(trimmed);
  const values: Values = {
    rootCertificate: environment.PGSSLROOTCERT,
    certificate: environment.PGSSLCERT,
    key: environment.PGSSLKEY,
    options: environment.PGOPTIONS,
    ...valuesOf(scheme ? urlPairs(trimmed.slice(scheme[0].length)) : npgsqlPairs(trimmed)),
  };
  const timeout = values.timeout ?? environment.PGCONNECT_TIMEOUT ?? '15';
  if (!/^\d{1,6}$/.test(timeout)) throw malformed('has an invalid timeout', 'Give whole seconds, or 0 for none.');
  const sslMode = sslModeOf(values.sslMode ?? environment.PGSSLMODE ?? 'prefer');
  return {
    servers: serversOf(values.host ?? environment.PGHOST, values.port ?? environment.PGPORT ?? '5432'),
    // In libpq, but not in Npgsql, a root certificate makes `require` check the server's certificate.
    sslMode: scheme && sslMode === 'require' && values.rootCertificate ? 'verify-ca' : sslMode,
    timeoutSeconds: Number(timeout),
    values,
  };
}
