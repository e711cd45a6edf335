// Runs the built bundle as GitHub's runner does, and reads its output by the runner's rules.
import { parse } from 'yaml';
import { bundle as built, readProjectFile, runProcess, workspace } from '../support/workspace';

export const manifest = parse(readProjectFile('action.yml'));

export async function runStep({ checkout, event, inputs, token, env, bundle = built }) {
  const runner = workspace({ 'event.json': event, output: '', summary: '', 'temp/.keep': '' });
  const defaults = Object.entries(manifest.inputs).map(([name, input]) => [
    name,
    input.default.includes('github.token') ? token : input.default,
  ]);
  const given = Object.entries({ ...Object.fromEntries(defaults), ...inputs });
  const { code, output } = await runProcess(process.execPath, [bundle], {
    cwd: env.GITHUB_WORKSPACE ?? checkout.root,
    env: {
      ...Object.fromEntries(given.map(([name, value]) => [`INPUT_${name.toUpperCase()}`, String(value)])),
      // A runner has no git identity.
      GIT_AUTHOR_NAME: undefined,
      GIT_AUTHOR_EMAIL: undefined,
      GIT_COMMITTER_NAME: undefined,
      GIT_COMMITTER_EMAIL: undefined,
      GITHUB_ACTIONS: 'true',
      GITHUB_WORKFLOW: 'CI',
      GITHUB_JOB: 'schema',
      GITHUB_WORKSPACE: checkout.root,
      GITHUB_EVENT_PATH: runner.path('event.json'),
      GITHUB_OUTPUT: runner.path('output'),
      GITHUB_STEP_SUMMARY: runner.path('summary'),
      RUNNER_TEMP: runner.path('temp'),
      no_proxy: '127.0.0.1',
      ...env,
    },
  });
  const { commands, log } = readLog(output);
  const outputs = [...runner.read('output').matchAll(/^(.+)<<(.+)\n([\s\S]*?)\n\2$/gm)];
  const named = (name) => commands.filter((command) => command.name === name);
  return {
    code,
    log,
    commands,
    errors: named('error'),
    warnings: named('warning'),
    masks: named('add-mask').map(({ message }) => message),
    outputs: Object.fromEntries(outputs.map(([, name, , value]) => [name, value])),
    summary: runner.read('summary'),
    leftovers: runner.files('temp').filter((file) => file !== 'temp/.keep'),
  };
}

/** A command is `::name::` at the start of a trimmed line, or `##[name]` anywhere in it. */
function readLog(output) {
  const commands = [];
  const lines = [];
  let resumeWord = '';
  for (const line of output.split(/\r\n|\r|\n/)) {
    const match = /^\s*::([\w-]+)(?: (.*?))?::(.*)$/s.exec(line) ?? /##\[([\w-]+)(?: (.*?))?\](.*)$/s.exec(line);
    const [, name, properties = '', data] = match ?? [];
    if (match && name === resumeWord) resumeWord = '';
    else if (!match || resumeWord) lines.push(line);
    else if (name === 'stop-commands') resumeWord = data;
    else {
      const pairs = properties.split(',').map((pair) => pair.split(/=(.*)/s, 2).map(decodeURIComponent));
      commands.push({ ...Object.fromEntries(pairs.filter(([key]) => key)), name, message: decodeURIComponent(data) });
    }
  }
  if (resumeWord) throw new Error('The step left workflow commands stopped.');
  return { commands, log: lines.join('\n') };
}
