import type { Level, ReportReason, Verdict } from '../wasm/cdedit.js';

/** From lowest to highest. */
export const LEVELS: readonly Level[] = ['1T', 'nT', '1B', 'nB'];
export const REPORT_REASONS: readonly ReportReason[] = [
  'unjustified',
  'false-content',
  'unlawful-content',
  'missing-content',
  'other',
];
export const VERDICTS: readonly Verdict[] = ['guilty', 'expel', 'cleared'];
