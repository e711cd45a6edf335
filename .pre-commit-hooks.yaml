# Both always run and read the index themselves: pre-commit passes no file for a commit that only deletes one.
- id: lazy-elephant
  name: lazy-elephant
  description: Regenerates SQL, migrations and C# from the staged templates, objects and queries.
  entry: lazy-elephant hook
  language: node
  always_run: true
  pass_filenames: false
- id: lazy-elephant-check
  name: lazy-elephant-check
  description: Fails when the staged output does not match the staged templates, objects and queries. Writes nothing.
  entry: lazy-elephant hook --check
  language: node
  always_run: true
  pass_filenames: false
