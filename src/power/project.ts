import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Input, inputName, openSource, readText } from '../base/byte-source.js';
import { InputError, quote, systemCause } from '../base/diagnostics.js';
import { writeFileSafely } from '../base/output.js';
import { defaultLibraryFiles } from '../design/default-library.js';
import type { ProjectFile } from '../formats/project/schema.js';
import { invalid } from './checks.js';
import { checkUse } from './modes/check.js';
import type { DesignOptions } from './options.js';
import type { SweepAxes, SweepOptions } from './sweep/types.js';

type WrittenDesign = Omit<ProjectFile, '$schema' | 'version' | 'sweep'>;

/** Reads a `picowatt.json`. Its paths are taken from the folder that it is in. */
export async function loadProject(file: Input): Promise<DesignOptions> {
  return (await readProject(file)).design;
}

/**
 * Writes some fields into a project file, and leaves all others as they are written. One that is undefined is removed.
 * Nothing is written unless the result would load.
 */
export async function saveProject(file: string, changes: Partial<DesignOptions>): Promise<void> {
  await loadProject(file);
  const content = editedProject(file, changes);
  await loadProject({ name: file, content });
  writeFileSafely(file, [content]);
}

/** The text of a project file with some fields changed. */
export function editedProject(file: string, changes: Partial<DesignOptions>): string {
  const text = readText(openSource(file));
  const fromProject = (path: Input): string => {
    if (typeof path === 'string') return relative(dirname(file), path).replaceAll(sep, '/');
    throw invalid(`${quote(path.name)} is held in memory, so a project cannot name it`, 'write it to a file');
  };
  const fields = { ...JSON.parse(text), ...withPaths(changes as WrittenDesign, fromProject) };
  const content = `${JSON.stringify(fields, undefined, /^[ \t]+/m.exec(text)?.[0] ?? 2)}\n`;
  return text.includes('\r\n') ? content.replaceAll('\n', '\r\n') : content;
}

/** As `loadProject`, with the project's `sweep`. */
export async function loadSweep(file: string): Promise<SweepOptions> {
  const { design, sweep } = await readProject(file);
  if (!sweep) {
    const help = 'add "sweep" with "corners", "workloads" or "windows"; docs/sweep.md has an example';
    throw new InputError('no-sweep', 'the project describes no sweep', help, { file });
  }
  const { checkAxes } = await import('./sweep/jobs.js');
  checkAxes(sweep, (value) => {
    const text = readText(openSource(file));
    return { file, line: text.slice(0, Math.max(0, text.lastIndexOf(JSON.stringify(value)))).split('\n').length };
  });
  return { ...design, sweep };
}

async function readProject(input: Input): Promise<{ design: DesignOptions; sweep?: SweepAxes }> {
  // The schema library is slow to load, and only project files need it.
  const { readProjectFile } = await import('../formats/project/reader.js');
  const { $schema: _schema, version: _version, sweep, ...written } = readProjectFile(input);
  const file = inputName(input);
  const locate = (given: string): string => {
    const path = isAbsolute(given) ? given : join(dirname(file), given);
    // A project saved on Windows has backslashes.
    return existsSync(path) ? path : path.replaceAll('\\', '/');
  };
  const design = { lib: [], netlist: [], sdc: [], spef: [], activity: [], ...withPaths(written, locate) };
  checkUse(design, (path) => {
    const text = readText(openSource(input));
    const find = (from: number, key: string): number => Math.max(from, text.indexOf(JSON.stringify(key), from) + 1);
    return { file, line: text.slice(0, path.reduce(find, 0)).split('\n').length };
  });
  const corners = sweep?.corners
    ? namedWithPaths(sweep.corners, locate)
    : design.corners?.map(({ process: _process, ...corner }) => corner);
  const workloads = sweep?.workloads && namedWithPaths(sweep.workloads, locate);
  return { design, sweep: sweep || corners ? { ...sweep, corners, workloads } : undefined };
}

type Move = (path: string) => string;

function namedWithPaths(list: (WrittenDesign & { name: string })[], move: Move): (DesignOptions & { name: string })[] {
  return list.map(({ name, ...fields }) => ({ name, ...withPaths(fields, move) }));
}

/** The same fields, with each kind of file as a list, and each path moved. */
function withPaths(fields: WrittenDesign, move: Move): DesignOptions {
  const { lib, netlist, rtl, sdf, upf, lef, def, sdc, spef, activity, corners, modes, imported, synthesis } = fields;
  const entries = <Entry extends { file: string }>(given: string | Entry | (string | Entry)[]): (string | Entry)[] =>
    (Array.isArray(given) ? given : [given]).map((entry) =>
      typeof entry === 'string' ? move(entry) : { ...entry, file: move(entry.file) },
    );
  const lists = Object.entries({ lib, netlist, rtl, sdf, upf, lef, sdc }).flatMap(([field, given]) =>
    given ? [[field, [given].flat().map(move)]] : [],
  );
  return {
    ...fields,
    ...Object.fromEntries(lists),
    ...(synthesis?.includeDirs && { synthesis: { ...synthesis, includeDirs: synthesis.includeDirs.map(move) } }),
    ...(def && { def: move(def) }),
    ...(spef && { spef: entries(spef) }),
    ...(activity && {
      activity: entries(activity).map((entry) =>
        typeof entry === 'string' || entry.nameRules === undefined
          ? entry
          : { ...entry, nameRules: move(entry.nameRules) },
      ),
    }),
    ...(corners && { corners: namedWithPaths(corners, move) }),
    ...(modes && { modes: namedWithPaths(modes, move) }),
    ...(imported && { imported: entries(imported) }),
  };
}

/** Writes a small project into a folder, overwriting nothing, and returns the path of its `picowatt.json`. */
export function writeExample(folder: string): string {
  const source = fileURLToPath(new URL('../../examples/starter', import.meta.url));
  const project = join(folder, 'picowatt.json');
  const taken = [...readdirSync(source), 'libraries'].find((name) => existsSync(join(folder, name)));
  if (taken)
    throw new InputError('file-exists', 'the example would overwrite this file', 'choose a new or empty folder', {
      file: join(folder, taken),
    });
  try {
    cpSync(source, folder, { recursive: true });
    // The copy stands alone, and other tools can read its libraries too.
    cpSync(dirname(defaultLibraryFiles()[0]), join(folder, 'libraries'), { recursive: true });
    writeFileSync(project, readFileSync(project, 'utf8').replaceAll('../../libraries/', 'libraries/'));
  } catch (error) {
    throw new InputError('cannot-write', `cannot write the example: ${systemCause(error)}`, 'choose another folder', {
      file: folder,
    });
  }
  return project;
}
