import { existsSync } from 'node:fs';
import type { Command } from 'commander';

export const USUAL_PROJECT = 'picowatt.json';

/** Scripts load their own design, and programs run on a core of their own. */
const FINDERS = 'report profile hazards explore audit synthesize check partition optimize sweep'.split(' ');

/** A command that is given no design, and no saved result to show, takes the project in the working folder. */
export function useUsualProject(command: Command): void {
  const { project, netlist, rtl, show } = command.opts();
  if (command.parent?.parent || !FINDERS.includes(command.name())) return;
  if ((project ?? netlist ?? rtl ?? show) === undefined && existsSync(USUAL_PROJECT))
    command.setOptionValue('project', USUAL_PROJECT);
}
