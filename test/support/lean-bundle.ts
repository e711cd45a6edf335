// Node reads all of a script before it runs any, and the engine's payload is three quarters of dist/index.js. The tests
// start it thousands of times, so they use a copy that differs only in fetching the payload when the engine starts.
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const holder = 'lazyElephantEnginePayload';

export function leanCopyOf(shipped, folder) {
  const bytes = readFileSync(shipped);
  const start = bytes.lastIndexOf(`function ${holder}() {`);
  if (start < 0) return shipped;
  const [, hash] = /bundleHash = "(\w{16})/.exec(bytes.toString('latin1', 0, 100));
  const path = join(folder, `${hash}.js`);
  if (existsSync(path)) return path;

  const fetch = `require("node:fs").readFileSync(${JSON.stringify(shipped)}).toString("latin1", ${start})`;
  const text = `${bytes.toString('latin1', 0, start)}function ${holder}() {}\n${holder}.toString = () => ${fetch};\n`;
  const draft = `${path}.${process.pid}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(draft, text, { mode: 0o755 });
  try {
    // Not a rename: the cache goes by the file's time, so one that another worker already uses must stay.
    linkSync(draft, path);
  } catch (thrown) {
    if (thrown.code !== 'EEXIST') throw thrown;
  }
  rmSync(draft);
  return path;
}
