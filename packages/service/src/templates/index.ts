export { alignWithTemplates, alignWithTemplatesCommand } from './align.js';
export type { AlignArgument, Alignment, AlignOptions, TemplateRepair } from './align.js';
export { findTemplateMismatches, type TemplateMismatch } from './mismatches.js';
