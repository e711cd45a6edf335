import { runProcess, Workspace } from './workspace';

export const npgsqlVersions = { 8: '8.0.9', 9: '9.0.5', 10: '10.0.3' };

const environment = { DOTNET_CLI_TELEMETRY_OPTOUT: '1', DOTNET_NOLOGO: '1', DOTNET_CLI_UI_LANGUAGE: 'en' };

function projectFile({ framework = 'net8.0', npgsql = 10, properties = {} }) {
  const all = {
    OutputType: 'Exe',
    TargetFramework: framework,
    // Any newer runtime will do, since few machines have every one.
    RollForward: 'Major',
    UseAppHost: false,
    Nullable: 'enable',
    ImplicitUsings: 'enable',
    TreatWarningsAsErrors: true,
    NuGetAudit: false,
    RunAnalyzers: false,
    SatelliteResourceLanguages: 'en',
    ...properties,
  };
  const settings = Object.entries(all).map(([name, value]) => `<${name}>${value}</${name}>`);
  const reference = npgsql ? `<PackageReference Include="Npgsql" Version="${npgsqlVersions[npgsql]}" />` : '';
  return `<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>${settings.join('')}</PropertyGroup>
  <ItemGroup>${reference}</ItemGroup>
</Project>`;
}

// A compiler that lives for seconds gains less from optimising itself than it spends on it.
const shortLived = { DOTNET_TieredPGO: '0', DOTNET_gcServer: '0', DOTNET_TC_CallCountThreshold: '2000' };

/** Leaves no compiler or build server running. */
export function dotnetBuild(folder, args = []) {
  const flags = ['--disable-build-servers', '-v:q', '-clp:NoSummary'];
  return runProcess('dotnet', ['build', ...flags, ...args], { cwd: folder, env: { ...environment, ...shortLived } });
}

/**
 * Compiles `files` (a Map or an object, by path) with warnings as errors. The result has the build's `code` and
 * `output`, `run(args, env)` for the program, and `remove()`.
 * Options: `framework`, `npgsql` (8, 9, 10, or false for none) and MSBuild `properties`.
 */
export async function compileCSharp(files, options = {}) {
  const folder = new Workspace().write({
    ...(files instanceof Map ? Object.fromEntries(files) : files),
    'App.csproj': projectFile(options),
  });
  const { code, output } = await dotnetBuild(folder.root, ['-o', 'bin']);
  return {
    code,
    output: output.replaceAll(folder.root, '.'),
    folder,
    run: (args = [], env = {}) =>
      runProcess('dotnet', ['bin/App.dll', ...args], { cwd: folder.root, env: { ...environment, ...env } }),
    remove: () => folder.remove(),
  };
}

/** Compiles and runs a program, and gives what it printed. Throws if either step fails. */
export async function runCSharp(files, args = [], options = {}) {
  const program = await compileCSharp(files, options);
  try {
    if (program.code !== 0) throw new Error(`The C# does not compile:\n${program.output.slice(0, 8000)}`);
    const { code, stdout, output } = await program.run(args, options.env);
    if (code !== 0) throw new Error(`The C# program ended with ${code}:\n${output.slice(-8000)}`);
    return stdout;
  } finally {
    program.remove();
  }
}
