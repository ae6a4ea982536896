export * from './errors.js';
export { formatPosition, type Position, type Warning, type WarningListener } from './position.js';
export { closestName, didYouMean, messageOf, quote } from './wording.js';
