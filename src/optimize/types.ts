import type { ActivityFile } from '../activity/options.js';
import type { Diagnostic } from '../base/diagnostics.js';
import type { Power } from '../power/report-types.js';

export interface OptimizeOptions {
  /** By name. They run in their own order. Left out: all that keep the design's interface. */
  passes?: readonly string[];
  /** Another workload to score on. Left out, the first half of the activity chooses and the second half scores. */
  scoreActivity?: readonly (string | ActivityFile)[];
  /** Such as "200ps"; 0 by default. No path ends with less setup slack than this, or than it had if that was less. */
  minSlack?: string;
  /** For each proof; 60 by default. */
  proofSeconds?: number;
  /** Input ports that open every new clock gate while they are high, or with a leading "!" low. */
  testEnables?: readonly string[];
  /** Patterns of library cells that may be chosen though marked `dont_use`, and of cells that may not be. */
  allowCells?: readonly string[];
  dontUse?: readonly string[];
}

/** One change that a pass would make. */
export interface Suggestion {
  pass: string;
  /** As the RTL names them, such as "core/acc[31:0]": those that are changed, or that the changed logic feeds. */
  registers: string[];
  /** The paths of the cells that would take less power. */
  instances: string[];
  description: string;
  /** An estimate, on the workload that chooses. */
  watts: number;
}

export interface Suggestions {
  schemaVersion: 1;
  /** Of the design as it is, on the workload that chooses. */
  total: Power;
  /** Largest first. Each pass sees the design as it is, so those of two passes may be the same saving. */
  suggestions: Suggestion[];
  warnings: Diagnostic[];
}

/** A netlist, on the workload that scores. */
export interface NetlistFigures {
  power: Power;
  /** In the libraries' unit. */
  area: number;
  cells: number;
  /** The worst, in seconds. Absent where no path is timed. */
  slack?: number;
  holdSlack?: number;
}

export interface PassResult {
  name: string;
  /** How many the netlist has. 0 unless the outcome is "applied". */
  changes: number;
  /** False where a proof failed or ran out of time, and the pass was therefore left out. */
  proven: boolean;
  outcome: 'applied' | 'declined' | 'refuted' | 'timed-out';
  /** Why it was not applied. */
  reason?: string;
  before: NetlistFigures;
  after: NetlistFigures;
  applied: Omit<Suggestion, 'pass' | 'instances'>[];
}

export interface OptimizeReport {
  schemaVersion: 1;
  top: string;
  /** On the workload that scores. */
  before: Power;
  after: Power;
  /** On the workload that chose the changes. */
  chosen: { before: Power; after: Power };
  /** The seconds of each part, and how they came about. */
  workload: { split: 'halves' | 'traces' | 'random'; choose: number; score: number };
  passes: PassResult[];
  warnings: Diagnostic[];
}

export interface OptimizedDesign {
  report: OptimizeReport;
  /** Structural Verilog: the very text that was proven. */
  netlist: string;
  /** To be read after the design's own constraints. */
  sdc: string;
}
