import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { openedFiles } from '../base/byte-source.js';
import {
  type Diagnostic,
  formatDiagnostic,
  InputError,
  printable,
  systemCause,
  systemCode,
} from '../base/diagnostics.js';
import { refuseToOverwrite, writeFileSafely, writePieces } from '../base/output.js';
import type { Observers } from '../index.js';

/** The exit status when a check, a proof or a budget has failed. */
export const CHECK_FAILED = 1;

const STDOUT = 1;
const STDERR = 2;
const REDRAW_MILLISECONDS = 200;
const BAR_WIDTH = 24;
const isTerminal = isatty(STDERR);
let lastDrawn = performance.now();
let isShowing = false;

function writeError(text: string): void {
  try {
    writePieces(STDERR, [text]);
  } catch {
    // There is nowhere left to say that standard error is closed.
  }
}

export function showProgress(file: string, bytesRead: number, totalBytes: number | undefined): void {
  if (!isTerminal || performance.now() - lastDrawn < REDRAW_MILLISECONDS) return;
  lastDrawn = performance.now();
  isShowing = true;
  const done = totalBytes ? Math.min(1, bytesRead / totalBytes) : undefined;
  const bar =
    done === undefined
      ? ''
      : `[${'#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(done * 100)}% `;
  writeError(`\r\x1b[K${bar}${Math.round(bytesRead / 1e6)} MB ${printable(basename(file)).slice(0, 36)}`);
}

/** A line that the next one, or any other output, replaces. */
export function showStatus(text: string): void {
  if (!isTerminal) return;
  isShowing = true;
  writeError(`\r\x1b[K${printable(text).slice(0, 78)}`);
}

export function clearProgress(): void {
  if (isShowing) writeError('\r\x1b[K');
  isShowing = false;
}

export function printError(text: string): void {
  clearProgress();
  writeError(text);
}

export function printWarnings(warnings: readonly Diagnostic[]): void {
  for (const warning of warnings) printError(formatDiagnostic('warning', warning));
}

export const OBSERVERS = {
  onProgress: showProgress,
  onStep: showStatus,
  onScriptOutput: printError,
} satisfies Observers;

/** To the file, unless the run has read it, or else to standard output. */
export function printResult(pieces: Iterable<string>, file?: string): void {
  clearProgress();
  if (file !== undefined && file !== '-') {
    refuseToOverwrite(file, [...openedFiles]);
    writeFileSafely(file, pieces);
    return;
  }
  try {
    writePieces(STDOUT, pieces);
  } catch (error) {
    if (systemCode(error) === undefined || systemCode(error) === 'EPIPE') throw error;
    throw new InputError(
      'cannot-write',
      `cannot write to standard output: ${systemCause(error)}`,
      'send it elsewhere, or make room',
    );
  }
}
