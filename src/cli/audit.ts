import { Command } from 'commander';
import { formatOption } from './output-format.js';
import { CHECK_FAILED, printResult } from './terminal.js';
import { usage } from './values.js';

interface AuditFlags {
  project?: string;
  accept?: boolean;
  format: 'text' | 'json' | 'csv';
}

export function auditCommand(): Command {
  return new Command('audit')
    .description("whether a project's files have changed since they were imported")
    .option('--project <file>', 'a picowatt.json')
    .option('--accept', 'import the files as they are now, by writing their sizes and hashes into the project')
    .addOption(formatOption())
    .addHelpText('after', '\nExample:\n  picowatt audit --project picowatt.json --accept')
    .action(audit);
}

async function audit({ project, accept, format }: AuditFlags): Promise<void> {
  if (project === undefined) throw usage('there is no project to audit', 'pass one with --project');
  const { auditInputs, formatAudit, importInputs, loadProject, saveProject } = await import('../index.js');
  if (accept) await saveProject(project, { imported: importInputs(await loadProject(project)) });
  const files = auditInputs(await loadProject(project));
  printResult(formatAudit(files, format));
  if (files.some(({ status }) => status !== 'unchanged')) process.exitCode = CHECK_FAILED;
}
