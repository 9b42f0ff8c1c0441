export * from './types';
export { checkLaunch, type CheckOptions, DEFAULT_MAX_INSTRUCTIONS, profilesFor } from './check';
export { CODES, type FindingCode } from './codes';
export { silencingEdit } from './silencing';
export { describeCuts, describeProfiles } from './wording';
