#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { formatDiagnostic, InputError, systemCode } from '../base/diagnostics.js';
import { activityCommand } from './activity.js';
import { auditCommand } from './audit.js';
import { checkCommand } from './check.js';
import { completeCommand, completionCommand } from './completion.js';
import { diffCommand } from './diff.js';
import { exampleCommand } from './example.js';
import { exploreCommand } from './explore.js';
import { acceptFileLists } from './file-lists.js';
import { generateCommand } from './generate.js';
import { hazardsCommand } from './hazards.js';
import { optimizeCommand } from './optimize.js';
import { chooseFormatByExtension } from './output-format.js';
import { partitionCommand } from './partition.js';
import { profileCommand } from './profile.js';
import { reportCommand } from './report.js';
import { runCommand, shellCommand } from './run.js';
import { softwareCommand } from './software.js';
import { sweepCommand, sweepTaskCommand } from './sweep.js';
import { synthesizeCommand } from './synthesize.js';
import { systemCommand } from './system.js';
import { clearProgress, printError } from './terminal.js';
import { useUsualProject } from './usual-project.js';

const BAD_INPUT = 2;
const OUR_FAULT = 70;

function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  const program = new Command('picowatt')
    .description('Tells where the power of a chip design goes.')
    .version(version)
    .exitOverride()
    .hook('preAction', (_, command) => {
      chooseFormatByExtension(command);
      useUsualProject(command);
    })
    .configureOutput({
      outputError: (text) => {
        const message = text
          .replace(/^error: /, '')
          .trim()
          .replaceAll('\n', ' ');
        printError(
          formatDiagnostic('error', { code: 'usage', message, help: 'add --help to see the commands and options' }),
        );
      },
    });
  for (const command of [
    reportCommand(),
    profileCommand(),
    hazardsCommand(),
    exploreCommand(),
    diffCommand(),
    auditCommand(),
    synthesizeCommand(),
    activityCommand(),
    generateCommand(),
    checkCommand(),
    partitionCommand(),
    optimizeCommand(),
    runCommand(),
    shellCommand(),
    sweepCommand(),
    softwareCommand(),
    systemCommand(),
    exampleCommand(),
    completionCommand(),
  ])
    program.addCommand(command.copyInheritedSettings(program));
  for (const command of [sweepTaskCommand(), completeCommand(program)])
    program.addCommand(command.copyInheritedSettings(program), { hidden: true });
  acceptFileLists(program);
  return program;
}

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  // A reader that has seen enough, such as `head`, is no failure.
  if (systemCode(error) === 'EPIPE') return 0;
  if (error instanceof InputError) {
    printError(formatDiagnostic('error', error.diagnostic));
    return BAD_INPUT;
  }
  if (process.env.PICOWATT_DEBUG) throw error;
  const help = 'this is a fault in picowatt; run again with PICOWATT_DEBUG=1, and report what it prints';
  printError(
    formatDiagnostic('error', {
      code: 'internal',
      message: error instanceof Error ? error.message : String(error),
      help,
    }),
  );
  return OUR_FAULT;
}

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    clearProgress();
    process.exitCode = exitStatusOf(error);
  });
