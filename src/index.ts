export type {
  ClockDomainSettings,
  DataKind,
  PinSet,
  PinSetKind,
  SignalKind,
  SignalSettings,
} from './activity/domain-settings.js';
export type { DefaultActivity } from './activity/estimate.js';
export type { ActivitySource } from './activity/net-activity.js';
export type { ActivityFile, ActivityRule, NameList, TraceOptions, TraceSummary } from './activity/options.js';
export { writeWindow } from './activity/options.js';
export {
  ActivityTotals,
  type CountedFile,
  type ScopeRow,
  type SignalRow,
  type TotalsOptions,
} from './activity/totals.js';
export type { Input, ProgressListener } from './base/byte-source.js';
export { type Diagnostic, formatDiagnostic, InputError } from './base/diagnostics.js';
export type { TimeWindow } from './base/units.js';
export type { WireSources } from './design/loads.js';
export type { SynthesisOptions } from './design/synthesis/synthesize.js';
export * from './generate/index.js';
export * from './intent/index.js';
export * from './optimize/index.js';
export { PowerAnalysis, reportPower } from './power/analysis.js';
export { auditInputs, importInputs } from './power/audit.js';
export { type Change, type DiffOptions, diffReports, type ReportDiff } from './power/diff.js';
export { POWER_GROUPS, type PowerGroup } from './power/groups.js';
export type {
  CycleHazards,
  HazardFigures,
  HazardKey,
  HazardOptions,
  HazardReport,
  NetHazards,
} from './power/hazards/types.js';
export type {
  ActivityRow,
  BatterySummary,
  FileAudit,
  ModeRow,
  OperatingPoint,
  ScenarioSummary,
  ThermalSummary,
  TypeRow,
} from './power/modes/results.js';
export {
  type Battery,
  COOLINGS,
  type Conditions,
  type Cooling,
  type Corner,
  type ImportedFile,
  type Mode,
  type Scenario,
  type ScenarioStep,
  type Situation,
} from './power/modes/settings.js';
export type { DesignOptions, Observers, SpefFile } from './power/options.js';
export type {
  InstanceEnergy,
  PowerProfile,
  ProfileOptions,
  ProfilePoint,
  ProfileShare,
  ProfileSpan,
  StreamedProfile,
} from './power/profile/types.js';
export { loadProject, loadSweep, saveProject, writeExample } from './power/project.js';
export type {
  Breakdown,
  CellRow,
  ClockDomainRow,
  ClockSummary,
  DomainRow,
  GatingRow,
  GlitchFigures,
  GlitchSummary,
  HierarchyRow,
  InstanceRow,
  NetRow,
  Power,
  PowerMap,
  PowerReport,
  PowerStateRow,
  RailRow,
  ReportOptions,
  SortKey,
  StreamedReport,
} from './power/report-types.js';
export { loadSweepResult, sweepPower } from './power/sweep/index.js';
export type {
  SweepAxes,
  SweepCorner,
  SweepJob,
  SweepOptions,
  SweepPoint,
  SweepProgress,
  SweepResult,
  SweepSettings,
  SweepWorkload,
} from './power/sweep/types.js';
export type { MemoryPort } from './power/testbench/memory.js';
export {
  type Model,
  type Signals,
  Testbench,
  type TestbenchOptions,
  type Windows,
} from './power/testbench/testbench.js';
export { type ActivityFormat, type ActivityView, formatActivity } from './report/activity.js';
export { type DiffFormat, formatDiff } from './report/diff.js';
export { formatReport, type ReportFormat } from './report/format.js';
export { formatMeasurement } from './report/generate/measurement.js';
export { formatStateGraph } from './report/generate/state-graph.js';
export { type CheckFormat, formatCheck } from './report/intent/check.js';
export { formatPartition, type PartitionFormat } from './report/intent/partition.js';
export { formatPowerMapSvg } from './report/intent/placement.js';
export { formatAudit } from './report/modes/audit.js';
export { formatHazards } from './report/modes/hazards.js';
export { formatOptimization, formatSuggestions, type OptimizeFormat } from './report/optimize/result.js';
export { formatProfile, type ProfileFormat } from './report/profile.js';
export { formatSoftwareResult, type SoftwareViewOptions } from './report/software/index.js';
export { formatSweep, sweepDiagnostics } from './report/sweep.js';
export { formatSystemResult, plotSystemResult } from './report/system/index.js';
export { formatUnmatched } from './report/text.js';
export type { Effort } from './sim/random/confidence.js';
export type { Delay, HeldInput, SimulationSummary } from './sim/run.js';
export * from './software/index.js';
export * from './system/index.js';
