/** A Vite plugin that imports a `.cs` file as its text, as scripts/program.mjs does for the bundle. */
export const csharpAsText = {
  name: 'csharp-as-text',
  transform: (text, id) => (id.endsWith('.cs') ? { code: `export default ${JSON.stringify(text)};`, map: null } : null),
};
