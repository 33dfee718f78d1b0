import { Command, Option } from 'commander';
import { isPipe } from '../base/byte-source.js';
import type { Observers } from '../index.js';
import { addConditionOptions, type ConditionFlags, situationOf } from './condition-options.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions, wholeNumber } from './design-options.js';
import { OBSERVERS, printError, printResult, printWarnings } from './terminal.js';
import { USUAL_PROJECT } from './usual-project.js';
import { usage } from './values.js';

interface ExploreFlags extends DesignFlags, ConditionFlags {
  scenario?: string;
  port?: number;
  compare?: string;
  mapBins?: number;
  includeInputNets?: boolean;
}

export function exploreCommand(): Command {
  const command = new Command('explore').description('the browser interface, which recomputes as you edit');
  return addConditionOptions(addDesignOptions(command), 'the one to show first (default: active)')
    .addOption(new Option('--scenario <name>', "one of the project's, to show first").conflicts('mode'))
    .option('--port <n>', 'on 127.0.0.1 (default: a free one)', wholeNumber)
    .option('--compare <report>', 'a saved JSON report to compare with (default: the project as it was opened)')
    .option('--map-bins <n>', 'with --def: bins along the longer side of the power map (default: 32)', wholeNumber)
    .option('--include-input-nets', 'add the switching power of nets that input ports drive')
    .addHelpText('after', '\nExample:\n  picowatt explore --project picowatt.json')
    .action(explore);
}

async function explore(flags: ExploreFlags): Promise<void> {
  const { port = 0, compare, mapBins, includeInputNets } = flags;
  if (port > 65_535) throw usage(`there is no port ${port}`, 'give one up to 65535, or leave --port out');
  const { project, scenario } = flags;
  const { mode, at = {} } = situationOf(flags);
  const refusePipes = (paths: (string | undefined)[]): void => {
    if (paths.some((path) => path !== undefined && isPipe(path)))
      throw usage('explore reads its files again after an edit, so none can be a pipe', 'write it to a file');
  };
  refusePipes([project, compare]);
  const design = await resolveDesignOptions(flags);
  refusePipes(inputPaths(flags, design));
  const { openExploration, serve } = await import('../web/server/start.js');
  const observers: Observers = { ...OBSERVERS };
  const exploration = await openExploration({
    path: project ?? USUAL_PROJECT,
    design,
    at,
    shown: { mode, scenario },
    ofProject: project === undefined ? undefined : await resolveDesignOptions({ project }),
    report: { mapBins, includeInputNets },
    compareWith: compare,
    observers,
  });
  // The last step of an edit would stay on the terminal as if it still ran.
  observers.onStep = undefined;
  printWarnings(exploration.state().run?.report.warnings ?? []);
  printResult([`${await serve(exploration, port)}\n`]);
  printError('Open that link in a browser. Ctrl-C stops the server; save your edits first.\n');
}
