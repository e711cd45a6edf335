// The server settings that a connection string asks for: `Options`, `Search Path` and `Timezone`.
import { Refusal } from '../syntax/diagnostic';
import type { ConnectionSettings } from './connection-string';

/** As the `options` parameter that a connection starts with. */
export function startupOptions({ values }: ConnectionSettings): string {
  const settings = Object.entries({ search_path: values.searchPath, TimeZone: values.timeZone }).flatMap(
    ([name, value]) => (value ? [`-c ${name}=${value.replace(/[\s\\]/g, '\\$&')}`] : []),
  );
  return [values.options ?? '', ...settings].join(' ').trim();
}

/** The same as names and values, for a pooler, which refuses that parameter or drops it. */
export function settingsIn(options: string): [string, string][] {
  const words = (options.match(/(?:\\.|[^\s\\])+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  const settings: [string, string][] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, name, value = ''] = /^-[c-]([^=]+)=(.*)$/s.exec(word === '-c' ? `-c${words.shift()}` : word) ?? [];
    if (name === undefined) {
      const hint = 'Write each option as `-c name=value`, or connect to the server itself.';
      throw new Refusal(undefined, 'The connection string has `Options` that cannot pass through a pooler.', hint);
    }
    settings.push([name.replaceAll('-', '_'), value]);
  }
  return settings;
}
