/** A C# file is imported as its text. scripts/program.mjs sees to that for the bundle, and vitest.config.mts for tests. */
declare module '*.cs' {
  const text: string;
  export default text;
}
