name: Lazy Elephant
description: Keeps the SQL, migrations and C# generated from .elephant templates in step with them.
branding:
  icon: database
  color: blue

inputs:
  # The bundle acts as the Action only when this input is set, so it must keep a default.
  mode:
    description: "`check` fails on stale output, `warn` reports it and passes, `fix` pushes a commit that mends it."
    default: check
  comment:
    description: Keep one comment with the diffs on the pull request.
    default: "true"
  review:
    description: Comment on the changed lines of the pull request.
    default: "true"
  token:
    description: Used to fetch, comment and push.
    default: ${{ github.token }}
  working-directory:
    description: The folder to check, from the workspace, so with the checkout's `path` if it has one. Every project below it is checked.
    default: .
  commit-message:
    description: The message of the commit that fix mode pushes.
    default: Regenerate Lazy Elephant output
  commit-author:
    description: The author of that commit, as `Name <email>`. A signed commit is authored by the token's owner instead.
    default: github-actions[bot] <41898282+github-actions[bot]@users.noreply.github.com>
  signed-commits:
    description: Commit through GitHub's API, which signs the commit.
    default: "false"

outputs:
  stale:
    description: "`true` when the checked commit has stale generated files, also if fix mode then mended them."
  files:
    description: A JSON array of the stale files' paths, from the repository root.
  commit-sha:
    description: The commit that fix mode pushed, or empty.

runs:
  using: node24
  main: dist/index.js
